"""HEIC, as phones save it. Pillow's plug-in is not used, since it registers itself globally."""

from typing import BinaryIO

import pillow_heif
from PIL import Image


class HeifFile:
    """The primary image is the first page. Thumbnails and depth maps are no pages."""

    def __init__(self, stream: BinaryIO) -> None:
        self._images = sorted(pillow_heif.open_heif(stream), key=lambda i: not i.info["primary"])
        self._number = 0

    def seek_page(self, number: int) -> bool:
        self._number = number
        return number < len(self._images)

    def size(self) -> tuple[int, int]:
        width, height = self._images[self._number].size
        return width, height

    def resolution(self) -> None:
        return None

    def picture(self) -> Image.Image:
        picture: Image.Image = self._images[self._number].to_pillow()  # libheif turns it upright
        return picture

    def close(self) -> None:
        self._images = []
