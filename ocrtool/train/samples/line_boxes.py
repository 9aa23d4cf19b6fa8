"""The lines of text in a box file of any dialect: WordStr, lstmbox, or glyphs with line ends."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from ocrtool.errors import InputError
from ocrtool.formats.box import LINE_END, BoxEntry, BoxFile
from ocrtool.language.bidi import levels_of, visual_order
from ocrtool.language.direction import is_right_to_left
from ocrtool.page import Box
from ocrtool.train.samples.from_boxes import Skip
from ocrtool.train.text.labels import symbols_of


class BoxedLine(NamedTuple):
    number: int  # the line of the box file where it begins
    text: str
    page: int
    box: Box  # from the top left of the page; it may overhang the edge


def boxed_lines(boxes: BoxFile, page_heights: Sequence[int]) -> Iterator[BoxedLine | Skip]:
    """Each line of text in the file's order, or the reason why it cannot be trusted."""
    yield from (Skip(boxes.source, *fault) for fault in boxes.faults)
    runs = list(_runs(boxes))
    doubtful = _beside_faults(boxes, [run[0].line for run in runs])
    for run in runs:
        first, text = run[0], _text(run)
        if not text:
            cause = "has no text after its #"
        elif first.line in doubtful:
            cause = f"{text!r} is left out: the malformed line {doubtful[first.line]} may be of it"
        elif not 0 <= first.page < len(page_heights):
            pages = f"0 to {len(page_heights) - 1}"
            cause = f"{text!r} is on page {first.page}, but the image's pages are {pages}"
        else:
            box = Box.around(e.box(page_heights[first.page]) for e in run if not e.is_gap)
            yield BoxedLine(first.line, text, first.page, box)
            continue
        yield Skip(boxes.source, first.line, cause)


def marks_lines(boxes: BoxFile) -> bool:
    """Whether the file tells lines and spaces, which one box for each glyph alone does not."""
    shared = sum(len(text) for run in _sharing(boxes.entries) if len(text := _text(run)) > 1)
    total = sum(len(entry.label) for entry in boxes.entries)
    return bool(boxes.line_ends) or len(boxes.glyphs) <= 1 or 2 * shared > total


def _runs(boxes: BoxFile) -> Iterator[list[BoxEntry]]:
    """The entries of each line. The first is no gap."""
    if not marks_lines(boxes):
        raise InputError(
            f"{boxes.source}: marks no ends of lines; a network needs a .gt.txt transcript"
        )
    if not boxes.line_ends:
        yield from (run for run in _sharing(boxes.entries) if not run[0].is_gap)
        return
    run: list[BoxEntry] = []
    for entry in boxes.entries:
        if run and (entry.label == LINE_END or _begins_line(entry, run)):
            yield run
            run = []
        if run or not entry.is_gap:
            run.append(entry)
    if run:
        yield run


def _sharing(entries: Sequence[BoxEntry]) -> Iterator[list[BoxEntry]]:
    return (list(run) for _, run in groupby(entries, lambda entry: entry[1:6]))


def _begins_line(entry: BoxEntry, run: Sequence[BoxEntry]) -> bool:
    """For where the mark of a line's end is missing."""
    if entry.is_gap:
        return False
    last = next(other for other in reversed(run) if not other.is_gap)
    if entry.page != last.page or (entry.whole_line and last.whole_line):
        return True
    apart = all(entry.top <= e.bottom or entry.bottom >= e.top for e in run if not e.is_gap)
    # A full stop after a quote is also below it, but stands beside it, as a column's glyphs don't.
    near = max(entry.left - last.right, last.left - entry.right) < last.top - last.bottom
    return apart and (entry.whole_line or last.whole_line or not near)


def _text(run: Sequence[BoxEntry]) -> str:
    """In logical order, though `text2image` lists the glyphs of any script from left to right."""
    labels = [entry.label for entry in run]
    steps = [b.left - a.left for a, b in pairwise(e for e in run if not e.is_gap)]
    if is_right_to_left("".join(labels)) and 2 * sum(step > 0 for step in steps) > len(steps):
        labels.reverse()
        labels = [labels[index] for index in reversed(visual_order(levels_of(labels)))]
    return " ".join("".join(symbols_of("".join(labels))).split())


def _beside_faults(boxes: BoxFile, starts: Sequence[int]) -> dict[int, int]:
    """The start of each line that a malformed entry may belong to -> that entry's line."""
    ends, found = boxes.line_ends, {}
    for fault in boxes.faults:
        after = bisect_left(starts, fault.line)
        for start in starts[max(after - 1, 0) : after + 1]:
            if bisect_left(ends, start) == bisect_left(ends, fault.line):
                found[start] = fault.line
    return found
