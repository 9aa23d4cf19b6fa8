"""Text in the margin of a column: side headings, notes and narrow side bars."""

from itertools import pairwise

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.structure.channels import Channel
from ocrtool.structure.chunks import Chunk
from ocrtool.structure.sides import Side

_SIDE_BAR = 0.55  # of the main text's width
_MOST_CHARACTERS = 100
_APART = 1.6  # sizes of white between one heading or note and the next


def side_headings(margin: Side, main: Side) -> list[list[Chunk]]:
    """The lines of each heading in the left margin, if its text is mostly such headings.

    A side heading begins level with a paragraph. It is in larger or bolder type, or else the
    text beside it is too long for the cell of a table.
    """
    white = bx.median(main.boxes[:, 0]) - margin.extent.right
    if not (_is_narrow(margin, main) and main.runs_on.any() and white > main.size):
        return []
    groups = [[margin.lines[0]]]
    for above, below in pairwise(margin.lines):
        if below.top - above.baseline > _APART * below.size:
            groups.append([])
        groups[-1].append(below)
    openings = main.boxes[~main.runs_on & np.isin(main.boxes[:, 3], main.starts), 1::2]
    share = len(main.lines) / len(groups)

    def is_heading(lines: list[Chunk]) -> bool:
        first, longest = lines[0], max(lines, key=lambda line: line.width)
        if sum(len(line.text) for line in lines) > _MOST_CHARACTERS or first.text.islower():
            return False
        is_level = (abs(openings - (first.top, first.baseline)) < main.size / 2).any()
        is_set_off = margin.style.stands_out(longest) or (
            len(groups) > 1 and share > 5 and longest.size > 0.95 * main.size
        )
        return bool(is_level and is_set_off and any(map(str.isalpha, first.text)))

    if share < 2.5 or len(margin.all) > len(margin.lines):
        return []
    headings = list(filter(is_heading, groups))
    return headings if 2 * len(headings) >= len(groups) else []


def is_margin_note(left: Side, right: Side) -> bool:
    """Whether the left side is a narrow note in smaller type, to be read after the right side."""
    is_slight = left.size < 0.95 * right.size and len(left.lines) < 0.7 * len(right.lines)
    return is_slight and _is_narrow(left, right)


def ended_with_side_bar(channel: Channel, main: Side, bar: Side) -> Channel:
    """End a channel at the first paragraph break below a narrow side bar, which is read there."""
    if _is_narrow(bar, main):
        for above, below in pairwise(main.lines):
            spaced = below.top - above.baseline > 2 * main.size
            short = above.right < main.extent.right - 3 * main.size
            ends = cues.ends_sentence(above.text)
            is_break = (short and ends) or (spaced and (ends or not main.style.stands_out(above)))
            if is_break and below.top > bar.extent.bottom:
                middle = (above.baseline + below.top) / 2
                return channel._replace(bottom=max(middle, bar.extent.bottom))
    return channel


def _is_narrow(bar: Side, main: Side) -> bool:
    return bool(bar.extent.width < _SIDE_BAR * bx.widths(main.boxes).max())
