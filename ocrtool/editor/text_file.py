"""A box file or a transcript, edited row by row. Rows that are not edited keep their very bytes."""

import codecs
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Generic

from ocrtool.errors import InputError
from ocrtool.formats.review_rows import Value
from ocrtool.support.files import decode_text, encoding_of, read_bytes

_LINE_END = re.compile(r"\r*\n|\r")
_LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
_UNWRITABLE = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")


class TextFile(Generic[Value]):
    """As it was when it was opened. The id of a row is the number of its first line."""

    def __init__(
        self,
        path: Path,
        parse: Callable[[str], dict[range, Value]],
        spell: Callable[[Value, str], str],
    ) -> None:
        """`parse` gives the values in a text, by the numbers of the lines that hold each.

        `spell` gives the text of a value, in the style of a text that it is shown.
        """
        self.path, self._spell = path, spell
        self.data = read_bytes(path) if path.exists() else None
        data = self.data or b""
        spans = parse(decode_text(data, str(path)))
        self._encoding = exact_encoding(data)
        text = data.decode(self._encoding)
        self._mark = text[: len(text) - len(text.lstrip("\ufeff"))]
        self._tail = "\x1a" if text.endswith("\x1a") else ""
        self._newline = _line_end(text) or "\n"
        lines = _LINE.findall(text.removeprefix(self._mark).removesuffix(self._tail))
        self.values = {str(span.start): value for span, value in spans.items()}
        # By id: the blank and malformed lines before a row, and the row's own.
        self._texts: dict[str, tuple[str, str]] = {}
        end = 0
        for span in spans:
            before, own = lines[end : span.start - 1], lines[span.start - 1 : span.stop - 1]
            self._texts[str(span.start)], end = ("".join(before), "".join(own)), span.stop - 1
        self._rest = "".join(lines[end:])
        self._example = next((own for _, own in self._texts.values()), "")

    def check(self, value: Value) -> None:
        self._spell(value, "")

    def content(self, rows: Iterable[tuple[str, Value | None]]) -> bytes | None:
        """Training refuses a blank file, so there is none unless it was opened so."""
        texts = [text for row in rows for text in self._texts_of(*row) if text]
        texts += filter(None, [self._rest])
        if not "".join(texts).strip() and (self.values or self.data is None):
            return None
        ended = (text if text[-1] in "\r\n" else text + self._newline for text in texts[:-1])
        return "".join([self._mark, *ended, *texts[-1:], self._tail]).encode(self._encoding)

    def _texts_of(self, name: str, value: Value | None) -> tuple[str, str]:
        before, own = self._texts.get(name, ("", ""))
        if value is None:
            return before, ""
        if value == self.values.get(name):
            return before, own
        text = self._spell(value, own or self._example)
        return before, text.replace("\n", _line_end(own) or self._newline)


def check_text(text: str) -> str:
    """`text`, if one line of a file can hold it."""
    if found := _UNWRITABLE.search(text):
        raise InputError(f"{text!r}: a label or a line cannot hold U+{ord(found[0]):04X}")
    return text


def exact_encoding(data: bytes) -> str:
    """With the byte order named, so that a byte-order mark is read and written like any letter."""
    encoding = encoding_of(data)
    if encoding in ("utf-16", "utf-32"):
        return encoding + ("-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be")
    return encoding


def _line_end(text: str) -> str:
    found = _LINE_END.search(text)
    return found[0] if found else ""
