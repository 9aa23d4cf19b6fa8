"""A line image as Tesseract shows it to a network, which differs from how ocrtool does.

Tesseract scales the whole image with `--psm 13`, and otherwise the box of its ink with four pixels
round it. It neither straightens the line nor masks its neighbours, sharpens what it has scaled,
and does not clamp the contrast. A network that has seen only our framing reads that badly.
"""

import cv2
import numpy as np

from ocrtool.support.arrays import Floats, Gray
from ocrtool.train.render.randomness import Randomness

_PADDING = 4  # pixels round the ink
_WHOLE_SHARE = 0.6  # of the views; the others are of the ink's box
_SKEWED_SHARE = 0.5  # of the views
_DROP = 0.2  # the standard deviation of their fall from end to end, in line heights
_LARGEST_VALUE = 8.0  # of a normalized pixel; one faint line must not swamp its batch


def as_tesseract_sees(gray: Gray, height: int) -> Floats:
    """(rows, columns) grey -> (height, width), with ink about -1 and paper about 1."""
    scaled = _scaled(gray, height)
    row = scaled[height // 2]
    before, own, after = row[:-2], row[1:-1], row[2:]
    low, high = np.minimum(before, after), np.maximum(before, after)
    minima, maxima = own[(own <= low) & (own < high)], own[(own >= high) & (own > low)]
    black = np.sort(minima)[len(minima) // 4] if len(minima) else 0
    white = np.sort(maxima)[3 * len(maxima) // 4] if len(maxima) else 255
    image = (scaled - black) / np.float32((white - black) / 2 if white > black else 1) - 1
    return np.asarray(image.clip(-_LARGEST_VALUE, _LARGEST_VALUE), np.float32)


def _scaled(gray: Gray, height: int) -> Floats:
    zoom, image = height / len(gray), gray.astype(np.float32)
    if zoom == 1:
        return image
    size = max(round(zoom * gray.shape[1]), 1), height
    if zoom < 0.7:
        scaled = cv2.resize(image, size, interpolation=cv2.INTER_AREA)
        strength, window = 0.2 * (zoom >= 0.2), 3
    else:  # it samples from the corners of pixels, not their centres
        steps = np.array([[gray.shape[1] / size[0], 0, 0], [0, 1 / zoom, 0]])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        scaled = cv2.warpAffine(image, steps, size, flags=flags, borderMode=cv2.BORDER_REPLICATE)
        strength, window = 0.4 * (zoom < 1.4), 5
    sharp = scaled + strength * (scaled - cv2.blur(scaled, (window, window)))
    return np.asarray(np.rint(sharp).clip(0, 255), np.float32)


def varied_view(gray: Gray, height: int, rng: Randomness) -> Floats:
    """As Tesseract might see the line in one of its page modes, from a slightly other scan."""
    threshold, ink = cv2.threshold(gray, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
    rows, columns = gray.shape
    edges = np.array([0.0, 0, columns, rows])
    drop = rng.gauss(0, _DROP if rng.happens(_SKEWED_SHARE) else 0.02) * rows
    tilt = drop / max(columns, 8 * rows)
    if ink.any() and not rng.happens(_WHOLE_SHARE):
        left, top, wide, high = cv2.boundingRect(ink)
        padded = np.add((left, top, left + wide, top + high), (-_PADDING,) * 2 + (_PADDING,) * 2)
        edges = padded if rng.happens(0.5) else padded.clip(0, (columns, rows) * 2)  # or on a page
    y, x = np.nonzero(ink[:, ::2])
    if len(y):  # a skewed line is cut higher, so that its letters come out smaller
        tilted = y + tilt * (2 * x - columns / 2)
        edges = np.add(edges, (0, tilted.min() - y.min(), 0, tilted.max() - y.max()))
    jitter = [rng.gauss(0, 0.02 * rows) for _ in range(4)]
    left, top, right, bottom = edges + np.multiply(jitter, (-1, -1, 1, 1)).clip(-0.03 * rows)
    stretch, slant = rng.between(0.9, 1.12), rng.gauss(0, 0.04)
    matrix = np.array(
        [
            [stretch, slant, -stretch * left - slant * rows / 2],
            [tilt, 1, -top - tilt * columns / 2],
        ]
    )
    size = max(round(stretch * (right - left)), 1), max(round(bottom - top), 1)
    paper, black = (cv2.mean(gray, mask)[0] for mask in (1 - ink, ink))
    paper = float(np.median(gray[::2, ::4][gray[::2, ::4] >= threshold] if paper else 255))
    moved = cv2.warpAffine(gray, matrix, size, flags=cv2.INTER_CUBIC, borderValue=(paper,))
    # Strokes get bolder or thinner: only the greys between ink and paper move.
    values = moved.astype(np.float32)
    weight = rng.gauss(0, 0.25) + rng.noise(values.shape, 1.2) * rng.uniform(0, 0.3)
    for _ in range(rng.choice((1, 1, 3))):  # three rounds break hairlines, or fill gaps
        between = np.maximum((values - black) * (paper - values), 0) * (2 / max(paper - black, 1))
        values += between * weight
    return as_tesseract_sees(np.rint(values).clip(0, 255).astype(np.uint8), height)
