"""A text file that is edited row by row. Rows that are not edited keep their very bytes."""

import codecs
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from ocrtool.errors import InputError, OutputError
from ocrtool.support.files import decode_text, encoding_of, read_bytes, write_file

Value = TypeVar("Value")

_LINE_END = re.compile(r"\r*\n|\r")
_LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
_UNWRITABLE = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\ud800-\udfff\ufeff]")


class ConflictError(OutputError):
    """The file is no longer what the editor read or last wrote."""


class Edit(NamedTuple, Generic[Value]):
    row: str
    value: Value | None  # None deletes the row
    after: str | None = None  # where a new row goes; None is the top of the file


@dataclass
class _Row(Generic[Value]):
    id: str  # a line's number when the file was opened, or whatever name an edit gave it
    text: str = ""  # as it was opened, with its line end
    original: Value | None = None  # None where the text is blank or malformed
    value: Value | None = None


class Document(Generic[Value]):
    """One opening of a file. To another opening of the same file, it is another program."""

    def __init__(
        self,
        path: Path,
        parse: Callable[[str], dict[range, Value]],
        spell: Callable[[Value, str], str],
        draft: Callable[[], str],
    ) -> None:
        """`parse` gives the values in a text, by the numbers of the lines that hold each.

        `spell` gives the text of a value, in the style of a text that it is shown. `draft` gives
        the text to start from if there is no file, and nothing is written before `save`.
        """
        self.path, self._spell = path, spell
        self._on_disk = self._read()
        data = draft().encode() if self._on_disk is None else self._on_disk
        values = parse(decode_text(data, str(path)))
        self._encoding = _exact_encoding(data)
        text = data.decode(self._encoding)
        self._mark = text[: len(text) - len(text.lstrip("\ufeff"))]
        self._tail = "\x1a" if text.endswith("\x1a") else ""
        self._newline = _line_end(text) or "\n"
        lines = _LINE.findall(text.removeprefix(self._mark).removesuffix(self._tail))
        self._rows = list(_rows_of(lines, values))
        self._example = next((row.text for row in self._rows if row.value is not None), "")
        self._edits_made = 0

    @property
    def is_draft(self) -> bool:
        return self._on_disk is None

    @property
    def values(self) -> dict[str, Value]:
        """By row, in the file's order."""
        return {row.id: row.value for row in self._rows if row.value is not None}

    def apply(self, edits: Sequence[Edit[Value]], first: int) -> None:
        """`first` numbers the first edit, from 0. One that was made already is not made again.

        So the page can send all that is unconfirmed with each edit, and need wait for no answer.
        """
        if not 0 <= first <= self._edits_made:
            raise InputError(f"{self.path}: some edits never arrived; load the page again")
        rows = {row.id: row for row in self._rows}
        for edit in edits[self._edits_made - first :]:
            if edit.value is not None:
                self._spell(edit.value, "")  # refuses what the file cannot hold
            if edit.row not in rows:
                if edit.after is not None and edit.after not in rows:
                    raise InputError(f"{self.path}: has no row {edit.after!r}; load the page again")
                place = 0 if edit.after is None else self._rows.index(rows[edit.after]) + 1
                rows[edit.row] = _Row(edit.row)
                self._rows.insert(place, rows[edit.row])
            rows[edit.row].value = edit.value  # a deleted row keeps its place, for undo
            self._edits_made += 1

    def content(self) -> bytes:
        texts = list(filter(None, map(self._text_of, self._rows)))
        ended = (text if text[-1] in "\r\n" else text + self._newline for text in texts[:-1])
        return "".join([self._mark, *ended, *texts[-1:], self._tail]).encode(self._encoding)

    def check(self) -> None:
        if self._read() != self._on_disk:
            raise ConflictError(f"{self.path}: was changed by another program or tab")

    def save(self) -> None:
        self.check()
        if (content := self.content()) != self._on_disk:
            write_file(self.path, content)
            self._on_disk = content

    def _read(self) -> bytes | None:
        return read_bytes(self.path) if self.path.exists() else None

    def _text_of(self, row: _Row[Value]) -> str:
        if row.value == row.original:
            return row.text
        if row.value is None:
            return ""
        text = self._spell(row.value, row.text or self._example)
        return text.replace("\n", _line_end(row.text) or self._newline)


def check_text(text: str) -> str:
    """`text`, if one line of a file can hold it."""
    if found := _UNWRITABLE.search(text):
        raise InputError(f"{text!r}: a label or a line cannot hold U+{ord(found[0]):04X}")
    return text


def _exact_encoding(data: bytes) -> str:
    """With the byte order named, so that a byte-order mark is read and written like any letter."""
    encoding = encoding_of(data)
    if encoding in ("utf-16", "utf-32"):
        return encoding + ("-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be")
    return encoding


def _line_end(text: str) -> str:
    found = _LINE_END.search(text)
    return found[0] if found else ""


def _rows_of(lines: Sequence[str], values: dict[range, Value]) -> Iterator[_Row[Value]]:
    spans = {span.start: span for span in values}
    number = 1
    while number <= len(lines):
        span = spans.get(number, range(number, number + 1))
        value = values.get(span)
        yield _Row(str(number), "".join(lines[span.start - 1 : span.stop - 1]), value, value)
        number = span.stop
