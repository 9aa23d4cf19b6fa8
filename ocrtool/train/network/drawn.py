"""Training lines that are drawn as they are needed, from fonts and a text."""

from collections.abc import Sequence

import cv2
import numpy as np

from ocrtool.image.lighting import even_out
from ocrtool.layout.geometry import Frame
from ocrtool.layout.ink.xheight import ASCENT_RATIO, DESCENT_RATIO
from ocrtool.layout.textline import InkLine
from ocrtool.train.network.batches import Sample
from ocrtool.train.network.framing import framed
from ocrtool.train.render.degradation import Scanned, scanned
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.lines import LineSetter
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.text_sampler import TextSampler

_SMALL, _ENLARGED = 15, 28  # heights of letters in pixels, at which layout enlarges a page


class DrawnLines:
    def __init__(self, faces: Sequence[Face], prose: TextSampler) -> None:
        self._faces, self._prose = faces, prose
        self._setter = LineSetter(faces, "".join(d for d in "123456789" if d in prose.counts))

    def __reduce__(self) -> tuple[object, ...]:
        return DrawnLines, (self._faces, self._prose)

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        impression = self._setter.set(self._prose.line(rng), rng)
        if impression is None:
            return None
        line = _as_found(scanned(impression, rng), impression.text, rng)
        return framed(line, impression.text, height, rng)


def _as_found(scan: Scanned, text: str, rng: Randomness) -> InkLine:
    """What layout would make of the scan."""
    gray, baseline, (x_height, ascent, descent) = scan.gray, scan.baseline, scan.proportions
    even = gray if scan.bilevel else even_out(gray, max(2 * x_height, 9))
    gray = even if rng.happens(0.8) else gray  # Tesseract reads the scan itself
    if not scan.bilevel and ascent < _SMALL:
        scale = _ENLARGED / max(ascent, _ENLARGED / 4)
        size = round(gray.shape[1] * scale), round(len(gray) * scale)
        scale = size[1] / len(gray)
        same = gray is even
        gray = np.asarray(cv2.resize(gray, size, interpolation=cv2.INTER_CUBIC), np.uint8)
        even = gray if same else np.asarray(cv2.resize(even, size), np.uint8)
        baseline = np.linspace(baseline[0] * scale, baseline[-1] * scale, size[0], dtype=np.float32)
        x_height, ascent, descent = x_height * scale, ascent * scale, descent * scale
    ink = (even < 128).view(np.uint8)
    if rng.happens(0.85):  # most often, neighbouring lines are known for what they are
        ink[: max(round(baseline.min() - 1.3 * ascent), 0)] = 0
        ink[round(baseline.max() + 1.25 * descent) :] = 0
    if text.upper() == text and rng.happens(0.06):  # capitals, taken for small letters
        x_height, ascent, descent = ascent, ASCENT_RATIO * ascent, DESCENT_RATIO * ascent
    elif rng.happens(0.03):  # a tick or a stain has joined the line
        ascent, descent = ascent * rng.uniform(1, 1.5), descent + ascent * rng.uniform(0, 0.6)
    elif rng.happens(0.3):
        descent = DESCENT_RATIO * x_height
    return InkLine(gray, ink, baseline, x_height, ascent, descent, Frame())
