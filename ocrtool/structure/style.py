"""Type styles: whether a line is bold, large, monospaced or bulleted, beside the body text."""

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
from ocrtool.structure.chunks import Chunk, text_boxes, usual_size
from ocrtool.structure.pixels import Appearance, PageImage

_BOLD = 1.22  # times the body's stroke width
_END = 16.0  # sizes of a line whose look is measured
_UNEVEN = 0.08  # of the pitch; typewriter faces are off by 0.03, and others by 0.15
_CODE = re.compile(r"[{}\[\]=<>_#$\\|]|\w\(|[a-z][./:]\w{2}|\);|--\w|//")


def is_monospaced(chunk: Chunk) -> bool | None:
    """Whether a chunk's glyphs stand at multiples of one pitch. None if it is too short to tell."""
    gaps = [b.left - a.right for a, b in pairwise(chunk.spans)]
    if (len(gaps) > 1 and median(gaps) < 0.65 * chunk.size) or is_unspaced(chunk.text):
        return False
    words = chunk.words
    words = words[:2] + words[2:-2][:: 1 + len(words) // 2] + words[2:][-2:]
    middles = [[(g.box.left + g.box.right) / 2 for g in word.glyphs] for word in words]
    steps = [abs(b - a) for word in middles for a, b in pairwise(word)]
    if len(steps) < 3 or sum(map(str.isalpha, chunk.text)) < 3 or not (pitch := median(steps)):
        return None
    spaces = [abs(b[0] - a[-1]) / pitch for a, b in pairwise(middles)]
    errors = [abs(step / pitch - 1) for step in steps]
    errors += [min(abs(space - max(round(space), 2)), 0.5) for space in spaces if space < 5]
    error = sum(errors) / len(errors)
    if len(errors) < 8:
        return True if error < 0.035 else None
    return error < _UNEVEN


def monospaced_share(chunks: Sequence[Chunk]) -> float:
    """The share of a sample of the chunks that is monospaced."""
    verdicts = [is_monospaced(chunk) for chunk in chunks[:: 1 + len(chunks) // 16]]
    return verdicts.count(True) / max(len(verdicts) - verdicts.count(None), 1)


def style_difference(
    look: Appearance, size: float, other: Appearance, other_size: float
) -> list[float]:
    """How two texts differ in relative stroke width, slant, colour, background and size."""
    change, tints = math.log(size / other_size), (look.ink - other.ink).tolist()
    return [
        math.log(max(look.stroke_width, 0.1) / max(other.stroke_width, 0.1)) - change,
        look.slant - other.slant,
        (max(tints) - min(tints) + 0.1 * abs(sum(tints))) / 255,
        float(np.abs(look.background - other.background).max()) / 255,
        change,
    ]


class PageStyle:
    """The style of a page's body text, and tests of single lines against it."""

    def __init__(self, chunks: Sequence[Chunk], pixels: PageImage) -> None:
        self._chunks, self._pixels = chunks, pixels
        self._end_appearances: dict[Chunk, list[Appearance]] = {}
        self.line_count = len(chunks)
        self.size = usual_size(chunks)
        self.typewritten = monospaced_share(chunks) > 0.85

    @cached_property
    def body(self) -> Appearance:
        """The appearance of the body text, as the median of some long lines of the usual size."""
        body = [p for p in self._chunks if abs(p.size - self.size) <= 0.12 * self.size]
        body = sorted(body, key=lambda chunk: -chunk.width)[: max(len(body) // 2, 3)]
        looks = [self._pixels.appearance(p, 0.45, 0.75) for p in body[:: 1 + len(body) // 5]]
        weight, slant, ink, ground = (np.median(own, axis=0) for own in zip(*looks, strict=True))
        return Appearance(float(weight), float(slant), ink, ground)

    def end_appearances(self, line: Chunk) -> list[Appearance]:
        """The appearance of a line's two ends, to tell a title from text that opens in bold."""
        if line not in self._end_appearances:
            reach = min(_END * line.size / max(line.width, 1), 0.6)
            parts = (
                [(0, reach), (1 - min(reach, 0.4), 1)] if line.width > 8 * line.size else [(0, 1)]
            )
            self._end_appearances[line] = [self._pixels.appearance(line, *part) for part in parts]
        return self._end_appearances[line]

    def is_bold(self, line: Chunk) -> bool:
        least = _BOLD * self.body.stroke_width * min(line.size / self.size, 1)
        return all(look.stroke_width > least for look in self.end_appearances(line))

    def stands_out(self, line: Chunk) -> bool:
        return line.size > 1.15 * self.size or self.is_bold(line)

    def is_code(self, lines: Sequence[Chunk]) -> bool:
        """Whether the lines are program code. On a typewritten page, only its symbols show that."""
        if monospaced_share(lines) < 0.8:
            return False
        share = sum(_CODE.search(line.text) is not None for line in lines) / len(lines)
        return share >= 0.4 if self.typewritten else share > 0 or len(lines) > 1

    def marker(self, line: Chunk) -> float | None:
        """The x of a line's bullet or number, or None. A bullet may be misread, or not read."""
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
        others = bx.padded(self._text_boxes, 0.3 * line.size, 0.3 * line.size)
        place = np.array([x]), np.array([line.baseline - line.size / 2])
        return (
            None if bx.containing(others[others[:, 0] < x - 3 * line.size], *place)[0] >= 0 else x
        )

    @cached_property
    def _text_boxes(self) -> Array:
        return text_boxes(part for line in self._chunks for part in line.at_gaps(1.0))
