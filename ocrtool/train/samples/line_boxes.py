"""The lines of text in a box file of any dialect: WordStr, lstmbox, or glyphs with line ends."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ocrtool.formats.box import BoxEntry, BoxFile
from ocrtool.formats.box_lines import beside_faults, line_runs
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
    runs = list(line_runs(boxes))
    doubtful = beside_faults(boxes, [run[0].line for run in runs])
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


def _text(run: Sequence[BoxEntry]) -> str:
    """In logical order, though `text2image` lists the glyphs of any script from left to right."""
    labels = [entry.label for entry in run]
    steps = [b.left - a.left for a, b in pairwise(e for e in run if not e.is_gap)]
    if is_right_to_left("".join(labels)) and 2 * sum(step > 0 for step in steps) > len(steps):
        labels.reverse()
        labels = [labels[index] for index in reversed(visual_order(levels_of(labels)))]
    return " ".join("".join(symbols_of("".join(labels))).split())
