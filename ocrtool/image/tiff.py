"""TIFF. Pillow reads the common layouts, and tifffile those that Pillow refuses or misreads."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, BinaryIO

from PIL import Image

from ocrtool.image.raster import RasterFile

if TYPE_CHECKING:
    from ocrtool.image.rare_tiff import RareTiff

_WIDTH, _HEIGHT, _BITS, _COMPRESSION, _PLANAR = 256, 257, 258, 259, 284
_SAMPLES, _SAMPLE_FORMAT = 277, 339
_OLD_JPEG = 6
_BIG_ENDIAN_BIGTIFF = b"MM\0+"


class TiffFile:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._common: _CommonTiff | None = None
        self._rare: RareTiff | None = None
        self.page: _CommonTiff | RareTiff

    def seek_page(self, number: int) -> bool:
        fault: Exception | None = None
        self._stream.seek(0)
        if self._stream.read(4) != _BIG_ENDIAN_BIGTIFF:
            try:
                self._stream.seek(0)
                self.page = self._common = self._common or _CommonTiff(self._stream, "TIFF")
                if not self._common.seek_page(number):
                    return False
                if self._common.is_common():
                    return True
            except (SyntaxError, OSError, ValueError, TypeError, KeyError) as error:
                self._common, fault = None, error
        if fault is None:
            return self._seek_rare_page(number)
        with suppress(Exception):
            return self._seek_rare_page(number)
        raise fault

    def _seek_rare_page(self, number: int) -> bool:
        from ocrtool.image.rare_tiff import RareTiff  # slow to import

        self.page = self._rare = self._rare or RareTiff(self._stream)
        return self._rare.seek_page(number)

    def size(self) -> tuple[int, int]:
        return self.page.size()

    def resolution(self) -> tuple[float, float] | None:
        return self.page.resolution()

    def picture(self) -> Image.Image:
        return self.page.picture()

    def close(self) -> None:
        if self._common:
            self._common.close()


class _CommonTiff(RasterFile):
    def seek_page(self, number: int) -> bool:
        try:
            self.image.seek(number)
        except EOFError:
            return False
        return True

    def is_common(self) -> bool:
        """Whether the page has integer samples of up to 8 bits, stored pixel by pixel."""
        tags = getattr(self.image, "tag_v2", {})
        planes = tags.get(_PLANAR) == 2 and tags.get(_COMPRESSION) != _OLD_JPEG
        bits, kinds = tags.get(_BITS, (1,)), tags.get(_SAMPLE_FORMAT, (1,))
        return max(bits) <= 8 and max(kinds) == 1 and not (planes and tags.get(_SAMPLES, 1) > 1)

    def picture(self) -> Image.Image:
        if self.image.tile:
            # Pillow checks its own, lower limit of pixels only if it has to find room for them.
            tags = getattr(self.image, "tag_v2", {})
            self.image.im = Image.new(self.image.mode, (tags[_WIDTH], tags[_HEIGHT]), None).im
        return super().picture()
