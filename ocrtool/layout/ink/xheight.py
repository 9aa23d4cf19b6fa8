"""x-height, ascent and descent from the heights of a line's letters and of its neighbours'.

After Smith, Antonova and Lee, 2009, section 3.3: a line with letters of two heights speaks for
itself; descenders show that a single height is the x-height; other lines borrow from the nearest
line that agrees with them. Cyrillic has so few tall small letters that a whole page may have no
line of two heights; then lines that agree pool what they show.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ocrtool.layout.boxes import Array, median
from ocrtool.support._fitting import two_modes

ASCENT_RATIO = 1.45  # ascent over x-height in ordinary type
DESCENT_RATIO = 0.45
_ASCENT_RANGE = (1.19, 1.9)
_DESCENT_RANGE = (0.2, 0.7)
_MODE_WIDTH = 0.07  # heights within this share of each other are one mode
_AGREEMENT = 0.1
_NEIGHBOURS = 12  # lines on either side that may lend their x-height
# Shares of a line's letters. Latin has about 0.35 tall ones; Russian 0.05, and 0.07 with a tail.
_MANY_TALL, _MANY_TAILS = 0.06, 0.06
_SOME_OF_EITHER = 0.03


class Evidence(IntEnum):
    ONE_HEIGHT = 0  # x-height or capitals
    DESCENDERS = 1
    TWO_HEIGHTS = 2


class Metrics(NamedTuple):
    x_height: float
    ascent: float
    descent: float
    other_x_height: float = 0.0  # where the case of the letters is a guess: if that is wrong


class Heights(NamedTuple):
    """What one line's letters show. Heights that they do not show are 0."""

    evidence: Evidence
    body: float  # the x-height, or with `ONE_HEIGHT` that height
    ascent: float
    descent: float
    letters: int  # how many have the body's height
    squat: bool  # whether those are as wide as they are tall, like small letters
    commonest: float = 0.0  # the height of most letters, if that is not the body's
    outstanding: int = 0  # letters that rise above the body or hang far below it


def measure_heights(rises: Array, drops: Array, widths: Array) -> Heights:
    """From how far each letter reaches above and below the baseline."""
    standing = (drops > -0.2 * rises) & (rises > 1.2 * drops)  # neither quotes nor commas
    if standing.any():
        rises, drops, widths = rises[standing], drops[standing], widths[standing]
    rises = np.maximum(rises, 1.0)
    # The commonest height is the x-height unless a good share of the letters is clearly lower.
    common, body = two_modes(rises, _MODE_WIDTH, 0.75, _ASCENT_RANGE, 0.25, 1 + (len(rises) > 4))
    members = np.abs(rises - body) <= max(_MODE_WIDTH * body, 0.75)
    body = float(rises[members].sum() / np.count_nonzero(members))
    members = np.abs(rises - body) <= max(_MODE_WIDTH * body, 0.75)
    letters = int(np.count_nonzero(members))

    # Brackets reach both up and down, and say nothing about case.
    descending = _within(drops / body, _DESCENT_RANGE)
    tall = rises[_within(rises / body, _ASCENT_RANGE) & (drops < 0.12 * body)]
    descent = median(drops[descending]) if descending.any() else 0.0
    squat = letters > 0 and median(widths[members]) > 0.95 * body
    # The feet of Д, Ц and Щ are shorter than these tails, and stand under capitals too.
    tails = np.count_nonzero(descending & members & (drops > 0.28 * body) & (widths > 0.55 * body))
    outstanding = len(tall) + int(tails)
    ascent = float(np.sort(tall)[int(0.7 * len(tall))]) if len(tall) else 0.0
    if len(tall) >= max(1, _MANY_TALL * letters):
        evidence = Evidence.TWO_HEIGHTS
    elif tails >= max(1, _MANY_TAILS * letters) or (tails and _shows_case(outstanding, letters)):
        evidence = Evidence.DESCENDERS
    else:
        evidence, ascent = Evidence.ONE_HEIGHT, 0.0
    commonest = 0.0 if _agree(body, common) else common
    return Heights(evidence, body, ascent, descent, letters, squat, commonest, outstanding)


def _shows_case(outstanding: int, letters: int) -> bool:
    return outstanding >= max(2, _SOME_OF_EITHER * letters)


def settle_metrics(lines: Sequence[Heights]) -> list[Metrics]:
    """The metrics of a page's lines, which are given in reading order."""
    sure = [
        index
        for index, line in enumerate(lines)
        if line.evidence is Evidence.TWO_HEIGHTS and line.letters >= 5
    ]
    places = np.searchsorted(sure, np.arange(len(lines))).tolist()
    result = []
    for index, (line, place) in enumerate(zip(lines, places, strict=True)):
        near = sure[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS]
        near.sort(key=lambda other: abs(other - index))
        if line.evidence is Evidence.ONE_HEIGHT:
            line = _pooled(line, lines[max(index - _NEIGHBOURS, 0) : index + _NEIGHBOURS + 1])
        result.append(_settle(line, [lines[other] for other in near if other != index]))
    return result


def _pooled(line: Heights, around: Sequence[Heights]) -> Heights:
    """A line of one height is in small letters if the lines of that height together show it."""
    alike = [other for other in around if _agree(line.body, other.body)]
    if not any(other.evidence is Evidence.DESCENDERS for other in alike):
        return line
    shown = _shows_case(sum(h.outstanding for h in alike), sum(h.letters for h in alike))
    return line._replace(squat=line.squat or shown)


def _settle(line: Heights, neighbours: Sequence[Heights]) -> Metrics:
    alike = [other for other in neighbours if _agree(other.body, line.body)]
    if line.evidence is Evidence.ONE_HEIGHT:
        for other in neighbours:
            if _agree(other.body, line.body):
                break
            if 0.86 < line.body / other.ascent < 1.08:  # capitals or digits of that type
                return _complete(other.body, line.body, line.descent, [other])
        if not alike:
            small = _complete(line.body, 0.0, line.descent, [])
            capitals = _complete(line.body / ASCENT_RATIO, line.body, line.descent, [])
            guess, rival = (small, capitals) if line.squat else (capitals, small)
            return guess._replace(other_x_height=rival.x_height)
    x_height = line.body
    if alike and line.letters < 5:
        x_height = (line.body * line.letters + 3 * alike[0].body) / (line.letters + 3)
    # The lower letters may be the fragments of broken ones.
    metrics = _complete(x_height, line.ascent, line.descent, alike)
    return metrics._replace(other_x_height=line.commonest)


def _complete(x_height: float, ascent: float, descent: float, alike: Sequence[Heights]) -> Metrics:
    """Fill in an ascent or descent that the line does not show."""
    ascent = ascent or (alike[0].ascent if alike else ASCENT_RATIO * x_height)
    descent = descent or next((other.descent for other in alike if other.descent), 0.0)
    return Metrics(x_height, ascent, descent or DESCENT_RATIO * x_height)


def _within(ratios: Array, bounds: tuple[float, float]) -> Array:
    return (ratios >= bounds[0]) & (ratios <= bounds[1])


def _agree(first: float, second: float) -> bool:
    return abs(first - second) <= _AGREEMENT * first
