"""Pages and parts of them as PNG, in the grey that training sees."""

import base64
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import cv2

from ocrtool.editor.rows import Place
from ocrtool.errors import InputError
from ocrtool.image.opening import open_page
from ocrtool.settings import Settings
from ocrtool.support.arrays import Gray

_LARGEST_CROP = (2400, 240)  # pixels across and down


def page_png(image: Path, number: int) -> bytes:
    return _png(page_gray(image, number))


def crops(image: Path, places: Sequence[Place]) -> list[str | None]:
    """A data URL for each place; None for one that is off the image."""
    found = {place: _crop(image, place) for place in sorted(places)}  # so page by page
    return [found[place] for place in places]


def cut_png(image: Path, place: Place) -> bytes:
    return _png(_part(image, place))


def _part(image: Path, place: Place) -> Gray:
    gray = page_gray(image, place.page)
    top, bottom = (max(len(gray) - y, 0) for y in (place.top, place.bottom))
    part = gray[top:bottom, max(place.left, 0) : max(place.right, 0)]
    if not part.size:
        raise InputError(f"{image}: has nothing at {tuple(place)}")
    return part


def _crop(image: Path, place: Place) -> str | None:
    try:
        part = _part(image, place)
    except InputError:
        return None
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
