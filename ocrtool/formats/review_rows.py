"""The boxes or lines of an image as the editor holds them: each with its state of review."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Generic, NamedTuple, TypeVar

Value = TypeVar("Value")  # a `BoxEntry`, or the text of a line
Polygon = Sequence[Sequence[int]]  # (x, y) of each corner, with y down from the top of the page


class State(StrEnum):
    PROPOSED = "proposed"  # by the model
    DRAWN = "drawn"  # a box that a person made or shaped, but whose label is only proposed
    SAVED = "saved"  # in the label file, but not checked
    CHECKED = "checked"  # in the label file; a person has typed or confirmed it
    REJECTED = "rejected"  # a deleted box, or a line that is not text
    ABSENT = "absent"  # a new row whose making was undone

    @property
    def is_label(self) -> bool:
        """Whether such a row is written to the label file, and so is trained on."""
        return self in (State.SAVED, State.CHECKED)

    @property
    def is_proposal(self) -> bool:
        return self in (State.PROPOSED, State.DRAWN)


class Place(NamedTuple):
    """A rectangle as box files give it, with y up from the page's foot."""

    page: int
    left: int
    bottom: int
    right: int
    top: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.top - self.bottom

    def holds(self, other: "Place") -> bool:
        """Whether the middle of `other` lies within."""
        x, y = (other.left + other.right) / 2, (other.bottom + other.top) / 2
        inside = self.left <= x <= self.right and self.bottom <= y <= self.top
        return inside and self.page == other.page

    def is_level_with(self, other: "Place") -> bool:
        """Whether the two share over half the height of the lower, as parts of one line do."""
        shared = min(self.top, other.top) - max(self.bottom, other.bottom)
        return 2 * shared > min(self.height, other.height) and self.page == other.page

    def around(self, other: "Place") -> "Place":
        left, bottom = min(self.left, other.left), min(self.bottom, other.bottom)
        return Place(
            self.page, left, bottom, max(self.right, other.right), max(self.top, other.top)
        )


class Row(NamedTuple, Generic[Value]):
    id: str  # unique within one opening of a file
    value: Value
    state: State
    places: tuple[Place, ...] = ()  # of a line: none if it is not found, many if it is a paragraph


def interleaved(
    rows: Sequence[Row[Value]], proposals: Iterable[Row[Value] | str]
) -> list[Row[Value]]:
    """`rows` in their own order, with the proposals that they do not cover between them.

    `proposals` are in reading order. One that a row covers is given as the id of that row.
    """
    following: dict[str | None, list[Row[Value]]] = defaultdict(list)
    last = None
    for proposal in proposals:
        if isinstance(proposal, str):
            last = proposal
        else:
            following[last].append(proposal)
    return [*following[None], *(each for row in rows for each in (row, *following[row.id]))]
