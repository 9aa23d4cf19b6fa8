"""Pages and parts of them as PNG, in the grey that training sees."""

import base64
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import cv2

from ocrtool.errors import InputError
from ocrtool.image.opening import open_page
from ocrtool.settings import Settings
from ocrtool.support.arrays import Gray

_LARGEST_CROP = (2400, 240)  # pixels across and down


class Place(NamedTuple):
    """A rectangle as box files give it, with y up from the page's foot."""

    page: int
    left: int
    bottom: int
    right: int
    top: int

    def holds(self, other: "Place") -> bool:
        """Whether the middle of `other` lies within."""
        x, y = (other.left + other.right) / 2, (other.bottom + other.top) / 2
        inside = self.left <= x <= self.right and self.bottom <= y <= self.top
        return inside and self.page == other.page

    def is_level_with(self, other: "Place") -> bool:
        """Whether both can be of one line of text, where a comma may follow a quote."""
        slack = (self.top - self.bottom) / 4
        level = other.top > self.bottom + slack or other.left >= self.right
        return level and other.bottom < self.top + 4 * slack and self.page == other.page

    def around(self, other: "Place") -> "Place":
        left, bottom = min(self.left, other.left), min(self.bottom, other.bottom)
        return Place(
            self.page, left, bottom, max(self.right, other.right), max(self.top, other.top)
        )


def page_png(image: Path, number: int) -> bytes:
    return _png(_gray(image, number))


def crops(image: Path, places: Sequence[Place]) -> list[str | None]:
    """A data URL for each place; None for one that is off the image."""
    found = {place: _crop(image, place) for place in sorted(places)}  # so page by page
    return [found[place] for place in places]


def _crop(image: Path, place: Place) -> str | None:
    try:
        gray = _gray(image, place.page)
    except InputError:
        return None
    top, bottom = (max(len(gray) - y, 0) for y in (place.top, place.bottom))
    part = gray[top:bottom, max(place.left, 0) : max(place.right, 0)]
    if not part.size:
        return None
    scale = min(most / size for most, size in zip(_LARGEST_CROP, part.shape[::-1], strict=True))
    if scale < 1:
        size = [max(round(scale * side), 1) for side in part.shape[::-1]]
        part = cv2.resize(part, size, interpolation=cv2.INTER_AREA).astype(gray.dtype)
    return "data:image/png;base64," + base64.b64encode(_png(part)).decode()


def _gray(image: Path, number: int) -> Gray:
    return _decoded(image, number, image.stat().st_mtime_ns)


@lru_cache(4)
def _decoded(image: Path, number: int, version: int) -> Gray:
    return open_page(image, str(image), number, Settings()).gray


def _png(gray: Gray) -> bytes:
    return cv2.imencode(".png", gray)[1].tobytes()
