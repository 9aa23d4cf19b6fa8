"""An open label file with its review. Only the rows that a person accepted reach the label file."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Generic, NamedTuple, Protocol, TypeVar

from ocrtool.errors import InputError, OutputError
from ocrtool.formats.review import Review, format_review
from ocrtool.formats.review_rows import Row, State, Value
from ocrtool.support.files import read_bytes, write_files

_Held = TypeVar("_Held", contravariant=True)


class ConflictError(OutputError):
    """The file is no longer what the editor read or last wrote."""


class LabelFile(Protocol[_Held]):
    path: Path
    data: bytes | None  # as it was opened; None if there was no file

    def check(self, value: _Held) -> None:
        """Raises if the file cannot hold the value."""

    def content(self, rows: Iterable[tuple[str, _Held | None]]) -> bytes | None:
        """With the given value for each row's id, where None leaves the row out."""


class Edit(NamedTuple, Generic[Value]):
    row: str
    value: Value
    state: State
    after: str | None = None  # where a new row goes; None is the top of the file


class Document(Generic[Value]):
    """One opening of a file. To another opening of the same file, it is another program."""

    def __init__(
        self, file: LabelFile[Value], review: Review, rows: Sequence[Row[Value]], proposer: str = ""
    ) -> None:
        self.path, self.rows = file.path, list(rows)
        self._file, self._review, self._proposer = file, review, proposer
        self._opened = list(rows)
        self._labels = {row.id: row.value for row in rows if row.state.is_label}
        self._on_disk = {file.path: file.data, review.path: review.data}
        self._edits_made = 0

    def apply(self, edits: Sequence[Edit[Value]], first: int) -> None:
        """`first` numbers the first edit, from 0. One that was made already is not made again.

        So the page can send all that is unconfirmed once more, whenever it is in doubt.
        """
        if not 0 <= first <= self._edits_made:
            raise InputError(f"{self.path}: some edits never arrived; load the page again")
        indexes = {row.id: index for index, row in enumerate(self.rows)}
        for name, value, state, after in edits[self._edits_made - first :]:
            if state.is_label and value != self._labels.get(name):
                self._file.check(value)
            if name in indexes:
                index = indexes[name]
                self.rows[index] = self.rows[index]._replace(value=value, state=state)
            elif after is None or after in indexes:
                index = 0 if after is None else indexes[after] + 1
                self.rows.insert(index, Row(name, value, state))
                indexes = {row.id: index for index, row in enumerate(self.rows)}
            else:
                raise InputError(f"{self.path}: has no row {after!r}; load the page again")
            self._edits_made += 1

    def content(self) -> bytes | None:
        """Of the label file."""
        return self._file.content((r.id, r.value if r.state.is_label else None) for r in self.rows)

    def check(self) -> None:
        for path, known in self._on_disk.items():
            if (read_bytes(path) if path.exists() else None) != known:
                raise ConflictError(f"{self.path}: was changed by another program or tab")

    def save(self) -> None:
        """When every edit has been undone, both files are as they were opened."""
        self.check()
        rows = [row for row in self.rows if row.state != State.ABSENT]
        review = self._review.data if rows == self._opened else format_review(rows, self._proposer)
        wanted = {self._review.path: review, self.path: self.content()}
        changed = {path: data for path, data in wanted.items() if data != self._on_disk[path]}
        write_files(written := {path: data for path, data in changed.items() if data is not None})
        self._on_disk |= written
        for path in changed.keys() - written.keys():
            path.unlink()
            self._on_disk[path] = None
