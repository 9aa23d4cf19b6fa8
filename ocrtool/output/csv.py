"""A CSV file for each table, as RFC 4180 has it."""

import csv
import io
import re
from collections.abc import Iterator

from ocrtool.output.escaping import field
from ocrtool.output.flow import compounds_of, unwrapped
from ocrtool.output.writer import RecognizedPage, Writer

_FORMULA = re.compile(r"\s*[-+=@＝＋－＠]")
_PLAIN = re.compile(r"[-+] ?[$€£¥]?[.,]?\d[\d.,' ]*(?:[eE][-+]?\d+)? ?[%$€£¥]?|[-+]+")

_Tables = tuple[str, list[bytes]]  # the image's name, and a file for each table of one page


class CsvWriter(Writer[_Tables]):
    suffix = ".csv"
    file_per_page = True
    _tables = 0

    def render(self, recognized: RecognizedPage) -> _Tables:
        compounds, files = compounds_of(recognized.page), []
        encoding = "utf-8-sig" if self.options.csv_bom else "utf-8"
        for table in recognized.page.tables:
            rows = ([unwrapped(text.split("\n"), compounds) for text in row] for row in table.rows)
            csv.writer(stream := io.StringIO()).writerows(map(_as_text, row) for row in rows)
            files.append(stream.getvalue().encode(encoding, "replace"))
        return recognized.page.source, files

    def add(self, part: _Tables) -> bytes:
        return b"\r\n".join(part[1])

    def files(self, part: _Tables, page: int) -> Iterator[tuple[int, bytes]]:
        name, files = part
        yield from enumerate(files, self._tables)
        self._tables += len(files)
        self.warnings = [] if self._tables else [f"{name}: no table was found to write as CSV"]


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running what looks like a formula."""
    return "'" * bool(_FORMULA.match(text) and not _PLAIN.fullmatch(text)) + field(text)
