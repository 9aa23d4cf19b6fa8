"""Parting a column's lines into blocks by their spacing and size, and those into paragraphs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ocrtool.language import cues
from ocrtool.layout.boxes import median
from ocrtool.page import Role
from ocrtool.structure.phrases import Phrase
from ocrtool.structure.style import Style, is_monospaced
from ocrtool.support.arrays import Flags

_INDENT = (0.85, 8.5)  # sizes
_BLOCK_SPACE = 1.7  # times the usual distance between baselines
_PARAGRAPH_SPACE = 1.25
_SIZE_CHANGE = 1.22
LARGER = 1.09  # a short line so much larger than the text beneath it is a heading


@dataclass(eq=False)
class Passage:
    """A paragraph in the making."""

    lines: list[Phrase]
    role: Role = "paragraph"
    level: int = 0
    indent: float = 0.0  # where a list item's marker stands

    @property
    def text(self) -> str:
        return " ".join(line.text for line in self.lines)

    @property
    def size(self) -> float:
        return max(self.lines, key=lambda line: line.width).size


def split_column(lines: Sequence[Phrase], style: Style) -> list[list[Passage]]:
    """Blocks of paragraphs, of which code and list items have their roles."""
    sizes = np.array([line.size for line in lines])
    steps = np.diff([line.baseline for line in lines]) / np.maximum(sizes[1:], sizes[:-1])
    usual = min(median(steps), 3.5) if len(steps) > 1 else 2.1
    change = np.maximum(sizes[1:] / sizes[:-1], sizes[:-1] / sizes[1:])
    measured = np.array([sum(map(str.isalpha, line.text[:12])) > 3 for line in lines])
    opens = np.array([not cues.starts_small(line.text) for line in lines])
    resized = change > np.where(measured[1:] & measured[:-1] & opens[1:], _SIZE_CHANGE, 1.6)
    apart = (steps > _BLOCK_SPACE * usual) | resized
    if not style.typewritten and (typed := _typed(lines)).any():
        apart = (typed[1:] != typed[:-1]) | (apart & ~typed[1:])
    starts = (np.flatnonzero(apart) + 1).tolist()
    margin = sorted(line.right for line in lines)[int(0.9 * (len(lines) - 1) + 0.5)]
    markers = _markers(lines, margin, style)
    return [
        _paragraphs(lines[start:end], markers[start:end], margin, usual, style)
        for start, end in pairwise([0, *starts, len(lines)])
    ]


def _typed(lines: Sequence[Phrase]) -> Flags:
    """Which are monospaced. One that is too short to tell is if it is flush with such a line."""
    verdicts = [is_monospaced(line) for line in lines]
    for order in (range(len(lines)), range(len(lines))[::-1]):
        for known, index in pairwise(order):
            a, b = lines[known], lines[index]
            near = abs(a.baseline - b.baseline) < 5 * a.size and b.left > a.left - a.size
            if verdicts[index] is None and verdicts[known] and near:
                verdicts[index] = True
    return np.array([bool(verdict) for verdict in verdicts])


def ends_early(line: Phrase, following: Phrase, margin: float) -> bool:
    """Whether the next line's first word would have fitted on this one."""
    word = following.spans[0]
    return line.right + min(word.right - word.left, 10 * line.size) + line.size < margin


def _markers(lines: Sequence[Phrase], margin: float, style: Style) -> list[float | None]:
    """For each line that opens a list item, where its marker stands."""
    found: list[float | None] = []
    latest = None
    for index, line in enumerate(lines):
        before = lines[index - 1] if index else None
        fresh = (
            before is None
            or line.text[0] in cues.SURE_BULLETS
            or (ends_early(before, line, margin) and not cues.ends_open(before.text))
            or before.text[-1] in ".:;?!"
            or line.baseline - before.baseline > 2.6 * line.size
            or abs(line.left - before.left) > _INDENT[0] * line.size
        )
        x = style.marker(line) if fresh or latest is not None else None
        if x is not None and not (fresh or abs(x - (latest or 0)) < line.size):
            x = None
        found.append(x)
        if x is not None or (latest is not None and line.left < latest + line.size / 2):
            latest = x
    for index, line in enumerate(lines):  # centred names may open with initials
        others = (other for other in lines[max(index - 1, 0) : index + 2] if other is not line)
        if (
            found[index] is not None
            and line.text[0].isupper()
            and any(_are_centred(line, other) for other in others)
        ):
            found[index] = None
    # A lone mark that was not read may be dirt.
    places = np.array([x for x in found if x is not None])
    return [
        None if x is None or (x < line.left and (abs(places - x) < line.size).sum() < 2) else x
        for x, line in zip(found, lines, strict=True)
    ]


def _are_centred(a: Phrase, b: Phrase) -> bool:
    return abs(a.middle - b.middle) < 0.5 * a.size < abs(a.left - b.left) - 0.2 * a.size


def _paragraphs(
    lines: Sequence[Phrase],
    markers: Sequence[float | None],
    margin: float,
    usual: float,
    style: Style,
) -> list[Passage]:
    if style.is_code(lines):
        return [Passage(list(lines), "code")]
    passages: list[Passage] = []
    runs = [i for i in range(1, len(lines)) if markers[i] is not None]
    for start, end in pairwise([0, *runs, len(lines)]):
        run, marker = lines[start:end], markers[start]
        starts = _by_spacing(run, usual) | _by_endings(run, margin, style)
        starts |= _by_indents(run) if marker is None else _after_item(run, marker, margin)
        cuts = [0, *(np.flatnonzero(starts) + 1).tolist(), len(run)]
        passages += [Passage(list(run[a:b])) for a, b in pairwise(cuts)]
        if marker is not None:
            item = passages[1 - len(cuts)]
            item.role, item.indent = "list_item", marker
    return passages


def _by_spacing(lines: Sequence[Phrase], usual: float) -> Flags:
    steps = np.diff([line.baseline for line in lines])
    size = median(np.array([line.size for line in lines]))
    own = np.sort(steps)[(len(steps) - 1) // 3] if len(steps) > 1 else max(usual, 1.8) * size
    return np.asarray(steps > _PARAGRAPH_SPACE * min(own, max(usual, 2.1) * size))


def _by_endings(lines: Sequence[Phrase], margin: float, style: Style) -> Flags:
    """Where a short line ends a sentence or an indented passage, or a heading meets plain text."""
    starts = np.zeros(len(lines) - 1, np.bool_)
    for index, (above, below) in enumerate(pairwise(lines)):
        if cues.starts_small(below.text) or cues.ends_open(above.text):
            continue
        early = ends_early(above, below, margin - 2 * above.size)
        steps_out = below.left < above.left - above.size and below.right > margin - 4 * below.size
        is_full = below.right > margin - 2 * below.size
        if early and (steps_out or (above.text[-1] in ".!?。" and len(lines) > 2)):
            starts[index] = True
        elif above.text[-1] != ":" and cues.ends_sentence(above.text) and is_full:
            continue  # neither is a heading
        elif early or (index < 2 and above.right < margin - 2 * above.size):
            is_larger = early and not index and above.size > LARGER * max(below.size, style.size)
            starts[index] = is_larger or style.stands_out(above) != style.stands_out(below)
    return starts


def _after_item(lines: Sequence[Phrase], marker: float, margin: float) -> Flags:
    """Where a list item ends, and what follows it is parted."""
    starts = np.zeros(len(lines) - 1, np.bool_)
    for index, (above, below) in enumerate(pairwise(lines)):
        back = below.left < (above.left if index else marker + below.size) - below.size / 2
        if (back and index) or (ends_early(above, below, margin) and back):
            starts[index] = True
            starts[index + 1 :] = _by_indents(lines[index + 1 :])
            break
    return starts


def _by_indents(lines: Sequence[Phrase]) -> Flags:
    left, right, baseline, sizes = np.array(
        [(p.left, p.right, p.baseline, p.size) for p in lines]
    ).T
    starts = np.zeros(len(lines) - 1, np.bool_)
    if len(lines) < 2:
        return starts
    if len(lines) > 8:  # the margin of one of two facing pages may lean
        lean = median((left[4:] - left[:-4]) / np.maximum(baseline[4:] - baseline[:-4], 1))
        left, right = left - lean * baseline, right - lean * baseline
    unit = median(sizes)
    indent, room = (left - left.min()) / unit, (right.max() - right) / unit
    if (
        median(np.abs(indent - room)) < 0.7
        and np.ptp(indent) > _INDENT[0]
        and median(indent) > 0.35
    ):
        return starts  # centred lines

    # An indent starts a paragraph if the next line comes back out; a line that follows a short one
    # and starts left of it opens a hanging paragraph; in justified text any short line is a last.
    shift = np.diff(indent)
    comes_back = np.append(shift[1:] < -_INDENT[0], True)
    short = room[:-1] > 2.1
    stepped_in = (shift > _INDENT[0]) & (shift < _INDENT[1])
    if np.count_nonzero(indent > _INDENT[0]) > len(lines) / 2 and indent[0] < _INDENT[0]:
        starts |= (shift < -_INDENT[0]) & (indent[1:] < _INDENT[0])
    else:
        starts |= stepped_in & (comes_back | short)
        starts |= short & (indent[1:] > _INDENT[0]) & (np.abs(shift) < 0.35) & (median(room) < 2.1)
    if len(lines) > 3 and median(room) < 0.4:
        starts |= room[:-1] > 4.2
    return starts
