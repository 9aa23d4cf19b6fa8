"""The many ways in which one line may reach a network, from our layout or from Tesseract's."""

from dataclasses import replace

import cv2
import numpy as np

from ocrtool.arrays import Floats
from ocrtool.layout.textline import TextLine
from ocrtool.network.preparation import Framing, prepare_line
from ocrtool.train.network.chance import Chance


def framed(line: TextLine, height: int, chance: Chance) -> Floats | None:
    """The line as recognition prepares it, but with the errors of a measured baseline."""
    reach = line.x_height * 0.035
    knots = [chance.gauss(0, reach) for _ in range(3)]
    places = np.linspace(0, len(knots) - 1, len(line.baseline))
    baseline = line.baseline + np.interp(places, range(len(knots)), knots)
    if chance.happens(0.65):
        usual = Framing()
        top, bottom = (margin + chance.gauss(0, 0.02) for margin in (usual.top, usual.bottom))
        framing = replace(usual, top=top, bottom=bottom, blur=usual.blur * chance.uniform(0.9, 1.1))
    else:  # Tesseract leaves a line askew, adds up to four pixels, and sharpens
        baseline[:] = baseline.mean()
        top, bottom = (chance.triangular(0, 0.25, 0.09) for _ in range(2))
        left, right = (chance.triangular(0, 0.35, 0.09) for _ in range(2))
        framing = Framing(top, bottom, left, right, widest_gap=2, blur=chance.uniform(0.75, 1.2))
    prepared = prepare_line(replace(line, baseline=baseline.astype(np.float32)), height, framing)
    return prepared.image if prepared else None


def varied(image: Floats, chance: Chance) -> Floats:
    """A prepared scan, as it might have looked in a slightly different printing."""
    height, width = image.shape
    stretch, slant = chance.between(0.88, 1.14), chance.gauss(0, 0.04)
    matrix = np.array([[stretch, slant, -slant * height / 2], [0, 1, 0]])
    size = max(round(width * stretch), 1), height
    result = np.asarray(cv2.warpAffine(image, matrix, size, borderValue=(1.0,)), np.float32)
    weight = chance.gauss(0, 0.2) + chance.noise(result.shape, 1.2) * chance.uniform(0, 0.3)
    result += (1 - result * result) * weight  # only the edges of strokes move
    return result.clip(-1, 1, out=result)
