"""Where a paragraph ends. A small network judges each pair of lines, one beneath the other.

It sees their spacing, indents and sizes beside those of the lines round them, how the upper one
ends and the lower one begins, and any change of type between them.
"""

import re
from collections.abc import Sequence

import numpy as np

from ocrtool.language import cues
from ocrtool.layout.boxes import Array, median
from ocrtool.structure.chunks import Chunk
from ocrtool.structure.perceptron import bundled_layers, logits
from ocrtool.structure.style import PageStyle, style_difference
from ocrtool.support.arrays import Flags

SECTION = re.compile(r"(?:\d{1,2}|[A-Z])(?:\.\d{1,2})+\.? \w")


def paragraph_breaks(lines: Sequence[Chunk], style: PageStyle) -> Flags:
    """For each line but the last, whether a paragraph ends with it."""
    if len(lines) < 2:
        return np.zeros(0, np.bool_)
    return logits(break_features(lines, style), bundled_layers("paragraphs")) > 0


def break_features(lines: Sequence[Chunk], style: PageStyle) -> Array:
    """The network's input: a row of features for each pair of consecutive lines.

    Lengths are in sizes, and compressed by arcsinh. A change here calls for `make structure`.
    """
    left, right, baseline, size = np.array([(p.left, p.right, p.baseline, p.size) for p in lines]).T
    word = np.array([p.spans[0].right - p.left for p in lines])
    second = np.array([p.spans[min(1, len(p.spans) - 1)].left for p in lines])
    # The four lines of which the pair are the middle two. At a column's end, one counts twice.
    before, a, b, after = near = (np.arange(len(lines) - 1) + np.c_[-1:3]).clip(0, len(lines) - 1)
    unit, steps = (size[a] + size[b]) / 2, np.diff(baseline).clip(1)
    margin, middle = np.sort(right)[int(0.9 * (len(lines) - 1) + 0.5)], (left + right) / 2
    room = right[near].max(axis=0) - right[a]
    lengths = [
        *np.diff(left[near], axis=0),
        *np.diff(right[near], axis=0),
        middle[b] - middle[a],
        left[b] - second[a],
        left[a] - median(left),
        left[b] - median(left),
        room - word[b],
        margin - right[a] - word[b],
        margin - right[b],
        right[a] - left[a],
        right[b] - left[b],
    ]
    pitches = steps / unit
    ratios = [
        pitches / 1.8,
        pitches / np.sort(pitches)[len(steps) // 4],
        steps / steps[before],
        steps / steps[after - 1],
        size[a] / style.size,
        *(size[near[1:]] / size[near[:-1]]),
    ]
    wording = np.array([_wording(line.text) for line in lines], float)
    # Looks take time to measure, so they are not where a sentence plainly runs on.
    is_plain = (wording[b, 0] > 0) & (room < word[b] + 2 * unit) & (ratios[1] < 1.15)
    changes = np.zeros((len(a), 6))
    for index in np.flatnonzero(~is_plain).tolist():
        above, below = lines[index : index + 2]
        ends, starts = style.end_appearances(above), style.end_appearances(below)
        changes[index, :4] = style_difference(ends[-1], 1, starts[0], 1)[:4]
        changes[index, 4:] = style_difference(ends[-1], above.size, style.body, style.size)[:2]
    return np.column_stack(
        [
            *np.arcsinh(np.array(lengths) / unit),
            *np.log(ratios).clip(-1, 1),
            before == a,
            after == b,
            is_plain,
            changes.clip(-1, 1),
            np.abs(changes[:, :2]).clip(0, 1),
            [cues.is_marker(line.spans[0].text) for line in lines[:-1]],
            wording[a],
            wording[b],
        ]
    )


def _wording(text: str) -> tuple[bool, ...]:
    return (
        cues.starts_small(text.lstrip("–— ")),
        cues.may_continue(text),
        cues.ends_sentence(text),
        cues.ends_open(text),
        text[-1] in ":：",
        text.isupper(),
        cues.is_caption(text),
        SECTION.match(text) is not None,
    )
