"""Transcripts that the editor has only begun.

A transcript's lines are found by reading the page, and in a script that no model knows that cannot
tell which lines were omitted. The editor's review file knows where each line is.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrtool.errors import InputError
from ocrtool.formats.review import Review
from ocrtool.formats.review_rows import Place
from ocrtool.image.opening import open_page
from ocrtool.settings import Settings
from ocrtool.support.arrays import Gray
from ocrtool.support.files import numbered_lines, read_text


class PlacedLine(NamedTuple):
    number: int  # in the transcript
    text: str
    place: Place  # with a margin


def placed_lines(transcript: Path) -> list[PlacedLine]:
    """Empty unless the review shows that lines are left out, and places all the others."""
    if not (review := Review(transcript, str)).rows:
        return []
    rows = review.recall({str(n): text for n, text in numbered_lines(read_text(transcript))})
    labels = [row for row in rows if row.state.is_label]
    if len(labels) == len(rows) or any(len({p.page for p in r.places}) != 1 for r in labels):
        return []
    return [PlacedLine(int(row.id), row.value, _padded(row.places)) for row in labels]


def _padded(places: Sequence[Place]) -> Place:
    page, left, bottom, right, top = reduce(Place.around, places)
    margin = places[0].height // 8 + 2
    return Place(page, left - margin, bottom - margin, right + margin, top + margin)


def cut_out(image: Path, lines: Sequence[PlacedLine]) -> Iterator[tuple[PlacedLine, Gray]]:
    for page, own in groupby(lines, lambda line: line.place.page):
        gray = open_page(image, str(image), page, Settings()).gray
        yield from ((line, np.ascontiguousarray(part_of(gray, line.place, image))) for line in own)


def part_of(page: Gray, place: Place, image: Path) -> Gray:
    top, bottom = (max(len(page) - y, 0) for y in (place.top, place.bottom))
    part = page[top:bottom, max(place.left, 0) : max(place.right, 0)]
    if not part.size:
        raise InputError(f"{image}: has nothing at {tuple(place)}")
    return part
