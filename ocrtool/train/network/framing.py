"""The ways in which a line may reach a network: from our layout, from Tesseract's, or as a crop."""

from dataclasses import replace

import cv2
import numpy as np

from ocrtool.engines.network.crops import prepare_crop
from ocrtool.engines.network.preparation import Framing, prepare_line
from ocrtool.image.lighting import even_out
from ocrtool.layout.geometry import Frame
from ocrtool.layout.ink.xheight import ASCENT_RATIO, DESCENT_RATIO
from ocrtool.layout.textline import InkLine
from ocrtool.support.arrays import Floats, Gray
from ocrtool.train.network.batches import Sample
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.scanner import LineImage

_TESSERACTS_SHARE = 0.25  # of the lines that are not crops
_NEGATIVE_SHARE = 0.1  # of the crops: recognition has to guess which way round they are
_SMALL, _ENLARGED = 15, 28  # heights of letters in pixels, at which layout enlarges a page


def in_any_framing(
    scan: LineImage, text: str, height: int, rng: Randomness, crops: float
) -> Sample | None:
    """`crops` is the share of the lines that are cut out as by a detector or a user."""
    if not rng.happens(crops):
        return framed(_as_found(scan, text, rng), text, height, rng)
    gray, (_, ascent, descent) = scan.gray, scan.proportions
    top, bottom = (
        max(round(scan.baseline.min() - 1.1 * ascent), 0),
        round(scan.baseline.max() + descent),
    )
    band = gray[top : bottom + 1]
    left, y, width, rows = cv2.boundingRect(
        (band < int(band.min()) / 2 + np.median(band) / 2).view(np.uint8)
    )
    if rows > 0.6 * ascent and rng.happens(0.6):  # else the margins are those of tall letters
        top, bottom = top + y, top + y + rows
    usual = ascent * rng.between(0.06, 0.4)
    above, below, before, after = (round(usual * rng.uniform(0.3, 1.5) + 0.4) for _ in range(4))
    crop = gray[max(top - above, 0) : bottom + below, max(left - before, 0) : left + width + after]
    if width and crops == 1:  # a network for crops alone can afford to learn a detector's faults
        crop = _loosened(crop, ascent, rng)
    return as_crop(crop, text, height, rng) if width else None


def _loosened(crop: Gray, ascent: float, rng: Randomness) -> Gray:
    """Wider, a little askew, and at times with more paper above or below."""
    rows, columns = crop.shape
    drop = rng.gauss(0, 0.12 * ascent) * rng.happens(0.5)
    above, below = (rng.uniform(0, 0.35 * ascent) * rng.happens(0.3) for _ in "ab")
    stretch = rng.between(1.0, 1.4)
    matrix = np.array([[stretch, 0, 0], [drop / columns, 1, round(above + max(-drop, 0))]])
    size = round(columns * stretch), rows + round(above + below + abs(drop))
    paper = (float(np.median(crop[[0, -1]])),)
    loose = cv2.warpAffine(crop, matrix, size, flags=cv2.INTER_CUBIC, borderValue=paper)
    return np.asarray(loose, np.uint8)


def as_crop(gray: Gray, text: str, height: int, rng: Randomness) -> Sample:
    return Sample(prepare_crop(~gray if rng.happens(_NEGATIVE_SHARE) else gray, height).image, text)


def _as_found(scan: LineImage, text: str, rng: Randomness) -> InkLine:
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


def framed(
    line: InkLine,
    text: str,
    height: int,
    rng: Randomness,
    tesseracts_share: float = _TESSERACTS_SHARE,
) -> Sample | None:
    """The line as recognition prepares it, but with the errors of a measured baseline."""
    knots = [rng.gauss(0, 0.035 * line.x_height) for _ in range(3)]
    places = np.linspace(0, len(knots) - 1, len(line.baseline))
    baseline = line.baseline + np.interp(places, range(len(knots)), knots)
    if for_tesseract := rng.happens(tesseracts_share):
        baseline[:] = baseline.mean()  # it leaves a line askew
        is_cut_out = rng.happens(0.5)
        framing = _tesseracts(is_cut_out, rng)
        line = replace(line, ascent=0, descent=0) if is_cut_out else line
    else:
        usual = Framing()
        top, bottom = (margin + rng.gauss(0, 0.02) for margin in (usual.top, usual.bottom))
        framing = usual._replace(top=top, bottom=bottom, blur=usual.blur * rng.uniform(0.9, 1.1))
    prepared = prepare_line(replace(line, baseline=baseline.astype(np.float32)), height, framing)
    if not prepared:
        return None
    return Sample(
        _sharpened(prepared.image) if for_tesseract else prepared.image, text, for_tesseract
    )


def _sharpened(image: Floats) -> Floats:
    return np.asarray(1.3 * image - 0.3 * cv2.blur(image, (5, 5)), np.float32).clip(-1, 1)


def _tesseracts(is_cut_out: bool, rng: Randomness) -> Framing:
    """It adds four pixels, as far as the image has them, and sharpens where ocrtool smooths."""
    margin = rng.triangular(0, 0.15, 0.06) if is_cut_out else rng.between(0.06, 0.3)
    top, bottom, left, right = (margin * rng.uniform(0.6, 1.3) for _ in range(4))
    return Framing(top, bottom, left, right, widest_gap=2, blur=rng.uniform(0.7, 1.1))


def varied(image: Floats, rng: Randomness) -> Floats:
    """A prepared scan, as it might have looked in a slightly different printing."""
    height, width = image.shape
    stretch, slant = rng.between(0.88, 1.14), rng.gauss(0, 0.04)
    matrix = np.array([[stretch, slant, -slant * height / 2], [0, 1, 0]])
    size = max(round(width * stretch), 1), height
    result = np.asarray(cv2.warpAffine(image, matrix, size, borderValue=(1.0,)), np.float32)
    weight = rng.gauss(0, 0.2) + rng.noise(result.shape, 1.2) * rng.uniform(0, 0.3)
    result += (1 - result * result) * weight  # only the edges of strokes move
    return result.clip(-1, 1, out=result)
