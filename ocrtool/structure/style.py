"""How a line is set, measured against the page's body text."""

import math
import re
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from statistics import median

import numpy as np

from ocrtool.language import cues
from ocrtool.language.direction import is_unspaced
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.structure.phrases import Phrase, bands, usual_size
from ocrtool.structure.pixels import Look, Pixels

_BOLD = 1.22  # times the body's stroke width
_END = 16.0  # sizes of a line whose look is measured
_UNEVEN = 0.08  # of the pitch; typewriter faces are off by 0.03, and others by 0.15
_CODE = re.compile(r"[{}\[\]=<>_#$\\|]|\w\(|[a-z][./:]\w{2}|\);|--\w|//")


def is_monospaced(phrase: Phrase) -> bool | None:
    """Whether its glyphs stand at multiples of one pitch. None if too few letters tell."""
    gaps = [b.left - a.right for a, b in pairwise(phrase.spans)]
    if (len(gaps) > 1 and median(gaps) < 0.65 * phrase.size) or is_unspaced(phrase.text):
        return False
    words = phrase.words
    words = words[:2] + words[2:-2][:: 1 + len(words) // 2] + words[2:][-2:]
    middles = [[(g.box.left + g.box.right) / 2 for g in word.glyphs] for word in words]
    steps = [abs(b - a) for word in middles for a, b in pairwise(word)]
    if len(steps) < 3 or sum(map(str.isalpha, phrase.text)) < 3 or not (pitch := median(steps)):
        return None
    spaces = [abs(b[0] - a[-1]) / pitch for a, b in pairwise(middles)]
    errors = [abs(step / pitch - 1) for step in steps]
    errors += [min(abs(space - max(round(space), 2)), 0.5) for space in spaces if space < 5]
    error = sum(errors) / len(errors)
    if len(errors) < 8:
        return True if error < 0.035 else None
    return error < _UNEVEN


def monospaced_share(phrases: Sequence[Phrase]) -> float:
    verdicts = [is_monospaced(phrase) for phrase in phrases[:: 1 + len(phrases) // 16]]
    return verdicts.count(True) / max(len(verdicts) - verdicts.count(None), 1)


def contrast(look: Look, size: float, other: Look, other_size: float) -> list[float]:
    """In weight for its size, slant, colour, ground and size."""
    change = math.log(size / other_size)
    return [
        math.log(max(look.weight, 0.1) / max(other.weight, 0.1)) - change,
        look.slant - other.slant,
        float(np.ptp(look.ink - other.ink) + 0.3 * abs(np.mean(look.ink - other.ink))) / 255,
        float(np.abs(look.ground - other.ground).max()) / 255,
        change,
    ]


class Style:
    def __init__(self, phrases: Sequence[Phrase], pixels: Pixels) -> None:
        self._phrases, self._pixels = phrases, pixels
        self._looks: dict[Phrase, list[Look]] = {}
        self.line_count = len(phrases)
        self.size = usual_size(phrases)
        self.typewritten = monospaced_share(phrases) > 0.85

    @cached_property
    def body(self) -> Look:
        body = [p for p in self._phrases if abs(p.size - self.size) <= 0.12 * self.size]
        body = sorted(body, key=lambda phrase: -phrase.width)[: max(len(body) // 2, 3)]
        looks = [self._pixels.look(p, 0.45, 0.75) for p in body[:: 1 + len(body) // 5]]
        weight, slant, ink, ground = (np.median(own, axis=0) for own in zip(*looks, strict=True))
        return Look(float(weight), float(slant), ink, ground)

    def looks(self, line: Phrase) -> list[Look]:
        """Of its two ends, to tell a title from a paragraph that only opens in bold."""
        if line not in self._looks:
            reach = min(_END * line.size / max(line.width, 1), 0.6)
            parts = (
                [(0, reach), (1 - min(reach, 0.4), 1)] if line.width > 8 * line.size else [(0, 1)]
            )
            self._looks[line] = [self._pixels.look(line, *part) for part in parts]
        return self._looks[line]

    def is_bold(self, line: Phrase) -> bool:
        least = _BOLD * self.body.weight * min(line.size / self.size, 1)
        return all(look.weight > least for look in self.looks(line))

    def stands_out(self, line: Phrase) -> bool:
        return line.size > 1.15 * self.size or self.is_bold(line)

    def is_code(self, lines: Sequence[Phrase]) -> bool:
        """On a typewritten page only signs tell code from prose."""
        if monospaced_share(lines) < 0.8:
            return False
        share = sum(_CODE.search(line.text) is not None for line in lines) / len(lines)
        return share >= 0.4 if self.typewritten else share > 0 or len(lines) > 1

    def marker(self, line: Phrase) -> float | None:
        """Where its bullet or number stands. A bullet may have been misread, or not read."""
        first, *rest = line.spans
        if (
            rest
            and all(len(span.text) == 1 for span in line.spans)
            and first.text not in cues.SURE_BULLETS
        ):
            return None  # a row of a grid
        if rest and cues.is_marker(first.text):
            is_initial = first.text[0].isupper() and rest[0].left - first.right < 0.8 * line.size
            return None if is_initial else first.left
        if rest and first.text in cues.LIKE_BULLETS:
            apart = rest[0].left - first.right > 0.9 * line.size
            low = first.box.height < 0.85 * line.size
            if first.text.isalnum() and not (low and (apart or rest[0].text[0].isupper())):
                return None  # a word of one letter
            return self._pixels.bullet_before(line, rest[0].left)
        if first.text[0] in cues.SURE_BULLETS and len(first.text) > 1:
            return first.left
        x = self._pixels.bullet_before(line, line.left)
        if x is None:
            return None
        # In the next column, it is the last letter or the hyphen of a line.
        others = bx.grown(self._bands, 0.3 * line.size, 0.3 * line.size)
        place = np.array([x]), np.array([line.baseline - line.size / 2])
        return None if bx.holding(others[others[:, 0] < x - 3 * line.size], *place)[0] >= 0 else x

    @cached_property
    def _bands(self) -> Array:
        return bands(part for line in self._phrases for part in line.at_gaps(1.0))
