"""The review file beside a label file: what a person has checked, and what is only proposed.

`NAME.box.review` is JSON: the magic string, the version, the `proposer` (a digest of what the
proposals were made from) and the `rows` in order. A row is `[state, value, places]`, where the
value is the text of a line or `[label, left, bottom, right, top, page, whole_line]`, and a place
is `[page, left, bottom, right, top]`. The label file is the truth: a row that it no longer holds
is forgotten, and a label that is new to the review counts as unchecked.
"""

import json
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry
from ocrtool.formats.review_rows import Place, Row, State, Value, interleaved
from ocrtool.support.files import decode_text, read_bytes

_MAGIC, _VERSION = "ocrtool review", 1
_LARGEST = 10**9  # of a coordinate


def review_path(labels: Path) -> Path:
    return labels.with_name(labels.name + ".review")


class Review:
    """As it is on disk. `kind` is the type of the values; without a file there are no rows."""

    def __init__(self, labels: Path, kind: type) -> None:
        self.path = review_path(labels)
        self.data = read_bytes(self.path) if self.path.exists() else None
        self.proposer = ""
        self.rows: list[Row[Any]] = []
        if self.data is not None:
            self._parse(self.data, kind)

    def _parse(self, data: bytes, kind: type) -> None:
        cure = "move it away to go on without the marks of what was checked"
        try:
            fields = json.loads(decode_text(data, str(self.path)))
            if fields["magic"] != _MAGIC:
                raise ValueError("no magic")
            is_newer = fields["version"] > _VERSION
            if not is_newer:
                self.proposer = str(fields["proposer"])
                self.rows = [_row(n, kind, *row) for n, row in enumerate(fields["rows"])]
        except (InputError, ValueError, KeyError, TypeError, RecursionError) as error:
            raise InputError(f"{self.path}: is damaged, or is no review file; {cure}") from error
        if is_newer:
            raise InputError(f"{self.path}: was written by a newer ocrtool; upgrade, or {cure}")

    def recall(self, labels: Mapping[str, Value]) -> list[Row[Value]]:
        """The labels with their states and places, and between them the rows that are no labels."""
        names: dict[Value, deque[str]] = defaultdict(deque)
        for name, value in labels.items():
            names[value].append(name)
        rows = {name: Row(name, value, State.SAVED) for name, value in labels.items()}
        order: list[Row[Value] | str] = []
        for row in self.rows:
            if not row.state.is_label:
                order.append(row)
            elif names[row.value]:
                order.append(name := names[row.value].popleft())
                rows[name] = row._replace(id=name)
        return interleaved(list(rows.values()), order)


def format_review(rows: Iterable[Row[Any]], proposer: str) -> bytes:
    """A line for each row, so that version control shows what changed."""
    head = json.dumps({"magic": _MAGIC, "version": _VERSION, "proposer": proposer})
    encode = json.JSONEncoder(ensure_ascii=False).encode
    lines = (
        encode([state, value if isinstance(value, str) else [*value[:6], value.whole_line], places])
        for _, value, state, places in rows
        if state != State.ABSENT
    )
    return "".join([head[:-1], ', "rows": [\n', ",\n".join(lines), "\n]}\n"]).encode(
        errors="replace"
    )


def _row(number: int, kind: type, state: str, value: Any, places: Any) -> Row[Any]:
    if kind is BoxEntry:
        label, left, bottom, right, top, page, whole_line = value
        _integers([left, bottom, right, top, page])
        value = BoxEntry(_text(label), left, bottom, right, top, page, 0, bool(whole_line))
    else:
        value = _text(value)
    return Row(f"review {number}", value, State(state), tuple(Place(*_integers(p)) for p in places))


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError("not text")
    return value.encode().decode()  # JSON can spell half a character, which no file can hold


def _integers(values: Any) -> Any:
    if not all(type(value) is int and abs(value) < _LARGEST for value in values):
        raise TypeError("not whole numbers")
    return values
