"""The record of what each output was made from, by which a rerun knows what is up to date.

It is a file of JSON lines in the output folder, appended to as work finishes. A line is written
after the stale output has gone and before the new one appears, so wherever a run is killed, an
output that exists and has a line is the one that the line describes.
"""

import json
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ocrtool.errors import OutputError
from ocrtool.support.files import (
    make_folder,
    read_bytes,
    remove_leftovers,
    replacing,
    status_of,
    write_file,
)

NAME = ".ocrtool-batch"


class _Entry(NamedTuple):
    stamp: str  # a digest of the input's size and time, the models and the settings
    empty: bool


class Journal:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._path = folder / NAME
        self._entries: dict[str, _Entry] = {}
        self._prepared: set[Path] = set()
        self._changed = False
        for line in read_bytes(self._path).splitlines() if self._path.is_file() else ():
            with suppress(ValueError, TypeError, KeyError):  # a kill may have cut the line short
                record = json.loads(line)
                self._entries[record["output"]] = _Entry(record["stamp"], record["empty"])

    def __contains__(self, name: object) -> bool:
        return name in self._entries

    def __len__(self) -> int:
        return len(self._entries)

    def is_current(self, name: str, stamp: str) -> bool:
        """An output that someone corrected stays current; one that a power cut emptied does not."""
        entry = self._entries.get(name)
        with suppress(OSError):
            if entry and entry.stamp == stamp:
                return (self._folder / name).stat().st_size > 0 or entry.empty
        return False

    def write(self, outputs: Mapping[str, tuple[bytes | Path, str]]) -> None:
        """Put outputs in place, in order. Each name has its content and its stamp."""
        for name, (content, stamp) in outputs.items():
            path = self._folder / name
            self.prepare(path.parent)
            entry, old = _Entry(stamp, content == b""), status_of(path)
            try:
                path.unlink(missing_ok=True)
                with self._path.open("a", encoding="ascii", newline="") as file:
                    file.write(_line(name, entry) if self._changed else "\n" + _line(name, entry))
            except OSError as error:
                raise OutputError(
                    f"{error.filename or path}: cannot be written: {error.strerror}"
                ) from error
            self._entries[name], self._changed = entry, True
            with replacing(path, old) as output:
                if isinstance(content, bytes):
                    output.write(content)
                else:
                    with content.open("rb") as spooled:
                        shutil.copyfileobj(spooled, output)
                    content.unlink()

    def compact(self) -> None:
        """One line to an output, sorted, so that equal runs leave equal folders."""
        if self._changed:
            write_file(self._path, "".join(_line(*item) for item in sorted(self._entries.items())))

    def prepare(self, folder: Path) -> None:
        if folder not in self._prepared:
            make_folder(folder)
            remove_leftovers(folder)
            self._prepared.add(folder)


def _line(name: str, entry: _Entry) -> str:
    return json.dumps({"output": name, "stamp": entry.stamp, "empty": entry.empty}) + "\n"
