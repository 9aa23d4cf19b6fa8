"""The time that a format records as that of its making."""

import os
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from ocrtool.output.writer import Sheet


def made_at(sheet: Sheet) -> datetime:
    """SOURCE_DATE_EPOCH, else the image file's time, so that a rerun gives the same bytes."""
    with suppress(KeyError, ValueError, OverflowError, OSError):
        return datetime.fromtimestamp(int(os.environ["SOURCE_DATE_EPOCH"]), UTC)
    with suppress(ValueError, OverflowError, OSError):
        if sheet.scan and isinstance(sheet.scan.source, Path):
            return datetime.fromtimestamp(int(sheet.scan.source.stat().st_mtime), UTC)
    return datetime.now(UTC).replace(microsecond=0)
