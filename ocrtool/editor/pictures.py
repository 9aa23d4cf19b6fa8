"""Pages and parts of them as PNG, in the grey that training sees."""

import base64
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np

from ocrtool.errors import InputError
from ocrtool.formats.review_rows import Place, Polygon
from ocrtool.image.opening import open_page
from ocrtool.settings import Settings
from ocrtool.support.arrays import Gray
from ocrtool.train.samples.unfinished import part_of

_LARGEST_CROP = (2400, 240)  # pixels across and down


def page_png(image: Path, number: int) -> bytes:
    return _png(page_gray(image, number))


def crops(image: Path, wanted: Sequence[tuple[Place, Polygon]]) -> list[str | None]:
    """A data URL for each place, faded outside its polygon if it has one; None if off the image."""
    by_page = sorted(range(len(wanted)), key=lambda index: wanted[index][0])
    found = {index: _crop(image, *wanted[index]) for index in by_page}
    return [found[index] for index in range(len(wanted))]


def _crop(image: Path, place: Place, polygon: Polygon) -> str | None:
    try:
        part = part_of(page_gray(image, place.page), place, image)
    except InputError:
        return None
    if polygon:
        corner = max(place.left, 0), max(len(page_gray(image, place.page)) - place.top, 0)
        points = (np.array(polygon) - corner).astype(np.int32)
        inside = cv2.fillPoly(np.zeros_like(part), [points], [1])
        part = np.where(inside, part, 255 - (255 - part) // 4).astype(part.dtype)
    scale = min(most / size for most, size in zip(_LARGEST_CROP, part.shape[::-1], strict=True))
    if scale < 1:
        size = [max(round(scale * side), 1) for side in part.shape[::-1]]
        part = cv2.resize(part, size, interpolation=cv2.INTER_AREA).astype(part.dtype)
    return "data:image/png;base64," + base64.b64encode(_png(part)).decode()


def page_gray(image: Path, number: int) -> Gray:
    return _decoded(image, number, image.stat().st_mtime_ns)


@lru_cache(4)
def _decoded(image: Path, number: int, version: int) -> Gray:
    return open_page(image, str(image), number, Settings()).gray


def _png(gray: Gray) -> bytes:
    return cv2.imencode(".png", gray)[1].tobytes()
