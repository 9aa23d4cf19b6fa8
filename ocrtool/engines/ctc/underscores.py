"""Networks take an underscore for an underline, and two for one, but the ink shows them."""

from collections.abc import Iterator

import numpy as np

from ocrtool.engines.ctc._ink import ink_columns
from ocrtool.engines.ctc.alphabet import SPACE, Alphabet, Shape
from ocrtool.engines.ctc.scores import Scores
from ocrtool.layout.textline import InkLine

# Lengths are in x-heights.
_LEAST, _DOUBLE, _MOST = 0.6, 1.55, 2.8  # of one underscore, and of two
_HIGHEST, _THICKEST = 0.02, 0.35
_GAP = 0.25  # between two
_OVERHANG = 0.45  # under its neighbours; an underline has more
_BESIDE = 0.42  # from a letter, at most
_SURE = 5.0  # nats


def underscore_classes(alphabet: Alphabet) -> tuple[int, int, int] | None:
    """Those of the underscore, the blank and the space. None if it is not to be looked for.

    In scripts without case, such as Arabic, the tails of letters look like it.
    """
    codes = [code for code, unichar in alphabet.spelled.items() if alphabet.texts[unichar] == "_"]
    shapes = np.bincount(alphabet.shapes, minlength=len(Shape))
    match [*codes, alphabet.codes[SPACE]]:
        case [(label,), (space,)] if shapes[Shape.LOWER] > shapes[Shape.NONE]:
            return label, alphabet.blank, space
    return None


def show_underscores(scores: Scores, line: InkLine, label: int, blank: int, space: int) -> None:
    """Changes the scores of frames that hold no other symbol."""
    values = scores.values
    for left, right, joins in _strokes(line):
        first, last = scores.xs.searchsorted((left, right)) / scores.frame_width
        frames = np.arange(max(int(first) - 1, 0), min(int(last) + 2, len(values)))
        yielding = (label, blank, space) if joins else (label, blank)
        free = frames[np.isin(values[frames].argmax(axis=1), yielding)]
        count = 1 + (right - left > _DOUBLE * line.x_height)
        if len(free) < 2 * count - 1:
            continue
        middles = first + (last - first) * (np.arange(count) + 0.5) / count - 0.5
        chosen = free[np.abs(free - middles[:, None]).argmin(axis=1)]
        if (np.diff(chosen) > 1).all():
            best = values[free].max(axis=1)
            values[free, np.where(np.isin(free, chosen), label, blank)] = best + _SURE


def _strokes(line: InkLine) -> Iterator[tuple[int, int, bool]]:
    """The ends of each that lies beside a letter and under none, and whether it joins two."""
    unit, (counts, tops, bottoms) = line.x_height, ink_columns(line.ink)
    is_low = (counts > 0) & (tops > line.baseline - _HIGHEST * unit)
    if np.count_nonzero(is_low) < _LEAST * unit:
        return
    low, beside = np.flatnonzero(is_low), round(_BESIDE * unit)
    is_letter = (counts > 0) & ~is_low
    for xs in np.split(low, np.flatnonzero(np.diff(low) > _GAP * unit + 1) + 1):
        left, right = int(xs[0]), int(xs[-1]) + 1
        if not _LEAST * unit < right - left < _MOST * unit:
            continue
        top, bottom = tops[xs].min(), bottoms[xs].max()
        band, reach = line.ink[top:bottom].max(axis=0), round(_OVERHANG * unit)
        runs_on = band[max(left - reach, 0) : left].all() and band[right : right + reach].all()
        sides = is_letter[max(left - beside, 0) : left].any(), is_letter[right:][:beside].any()
        if any(sides) and not runs_on and bottom - top < _THICKEST * unit:
            yield left, right, all(sides)
