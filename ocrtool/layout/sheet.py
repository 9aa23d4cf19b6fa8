"""The sheet: the page as layout works on it, evenly lit, level and at a readable size."""

from dataclasses import dataclass

import cv2

from ocrtool.arrays import Gray
from ocrtool.layout.blobs import Blobs, letter_size
from ocrtool.layout.skew import find_slope
from ocrtool.layout.textline import Frame


@dataclass(frozen=True, eq=False)
class Sheet:
    gray: Gray  # ink is what is darker than 128
    bilevel: bool
    frame: Frame  # to the input image
    blobs: Blobs
    size: float  # of a typical letter
    slope: float  # what remains of the lines' tilt, as dy/dx


def prepare(gray: Gray) -> Sheet:
    sample = gray[::7]
    bilevel = not ((sample > 0) & (sample < 255)).any()
    if not bilevel:
        level, _ = cv2.threshold(gray, 0, 255, cv2.THRESH_OTSU)
        gray = cv2.addWeighted(gray, 1.5, gray, 0, 127 - 1.5 * level)
    blobs = Blobs.of_gray(gray)
    size = letter_size(blobs)
    return Sheet(gray, bilevel, Frame(), blobs, size, find_slope(blobs, size))
