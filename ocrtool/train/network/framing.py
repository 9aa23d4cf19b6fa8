"""The many ways in which one line may reach a network, from our layout or from Tesseract's."""

from dataclasses import replace

import cv2
import numpy as np

from ocrtool.engines.network.preparation import Framing, prepare_line
from ocrtool.layout.textline import InkLine
from ocrtool.support.arrays import Floats
from ocrtool.train.network.batches import Sample
from ocrtool.train.render.randomness import Randomness

_TESSERACTS_SHARE = 0.4


def framed(line: InkLine, text: str, height: int, rng: Randomness) -> Sample | None:
    """The line as recognition prepares it, but with the errors of a measured baseline."""
    knots = [rng.gauss(0, 0.035 * line.x_height) for _ in range(3)]
    places = np.linspace(0, len(knots) - 1, len(line.baseline))
    baseline = line.baseline + np.interp(places, range(len(knots)), knots)
    if for_tesseract := rng.happens(_TESSERACTS_SHARE):
        baseline[:] = baseline.mean()  # it leaves a line askew
        is_cut_out = rng.happens(0.5)
        framing = _tesseracts(is_cut_out, rng)
        line = replace(line, ascent=0, descent=0) if is_cut_out else line
    else:
        usual = Framing()
        top, bottom = (margin + rng.gauss(0, 0.02) for margin in (usual.top, usual.bottom))
        framing = replace(usual, top=top, bottom=bottom, blur=usual.blur * rng.uniform(0.9, 1.1))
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
