"""The kinds of image file that Pillow decodes. None of its global settings is changed."""

import importlib
import io
import math
from typing import BinaryIO

from PIL import Image, ImageFile, ImageOps

# `Image.open` would import all forty of Pillow's decoders to find that of a TIFF.
_DECODERS = {"JPEG": "Jpeg", "JPEG 2000": "Jpeg2K", "PNM": "Ppm", "WebP": "WebP"}
ORIENTATION = 0x0112
_QUARTER_TURNS = (5, 6, 7, 8)  # values of the orientation tag that swap width and height
_LEAST_DPI = 10  # smaller values are placeholders, such as 1 x 1
_PNG_ESSENTIALS = (b"IHDR", b"PLTE", b"tRNS", b"pHYs", b"eXIf", b"IDAT", b"IEND")


def open_with_pillow(stream: BinaryIO, kind: str) -> ImageFile.ImageFile:
    stem = _DECODERS.get(kind, kind.title())
    plugin = importlib.import_module(f"PIL.{stem}ImagePlugin")
    image: ImageFile.ImageFile = getattr(plugin, f"{stem}ImageFile")(stream)
    return image


def upright_copy(image: Image.Image) -> Image.Image:
    """A Pillow image, rotated as its EXIF orientation says."""
    if isinstance(image, ImageFile.ImageFile) and image.format == "TIFF":
        # Pillow maps a file that has a name into memory, and then scrambles one that is turned.
        name, image.filename = image.filename, ""
        try:
            image.load()
        finally:
            image.filename = name
    return ImageOps.exif_transpose(image)


def shown_resolution(stored: tuple[float, float], orientation: int) -> tuple[float, float] | None:
    if not all(_LEAST_DPI <= dpi < math.inf for dpi in stored):
        return None
    return stored[::-1] if orientation in _QUARTER_TURNS else stored


class RasterFile:
    """An image file of one page. Any further frames are animation or thumbnails."""

    def __init__(self, stream: BinaryIO, kind: str) -> None:
        self.kind = kind
        self.image = open_with_pillow(stream, kind)

    def seek_page(self, number: int) -> bool:
        return number == 0

    def size(self) -> tuple[int, int]:
        return self.image.size

    def resolution(self) -> tuple[float, float] | None:
        try:
            across, down = map(float, self.image.info.get("dpi", ()))
        except (TypeError, ValueError, ZeroDivisionError):
            return None
        return shown_resolution((across, down), self.orientation())

    def orientation(self) -> int:
        """The EXIF orientation: 1 for a picture that is stored as it is shown."""
        value = self.image.getexif().get(ORIENTATION, 1)
        return value if isinstance(value, int) else 1

    def picture(self) -> Image.Image:
        self.image.load()
        return self.image if self.orientation() == 1 else ImageOps.exif_transpose(self.image)

    def close(self) -> None:
        self.image.close()


class PngFile(RasterFile):
    """A PNG file. Metadata that Pillow refuses as too large or damaged is dropped."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        try:
            super().__init__(stream, "PNG")
        except (ValueError, SyntaxError):
            self._drop_metadata()

    def orientation(self) -> int:
        self._load()  # the tag may come after the pixels
        return super().orientation()

    def picture(self) -> Image.Image:
        self._load()
        return super().picture()

    def _load(self) -> None:
        try:
            self.image.load()
        except (ValueError, SyntaxError):
            self._drop_metadata()
            self.image.load()

    def _drop_metadata(self) -> None:
        self._stream.seek(0)
        data, offset = memoryview(self._stream.read()), 8
        kept = [data[:offset]]
        while offset < len(data):
            chunk = data[offset : offset + 12 + int.from_bytes(data[offset : offset + 4])]
            kept += [chunk] if chunk[4:8] in _PNG_ESSENTIALS else []
            offset += len(chunk)
        super().__init__(io.BytesIO(b"".join(kept)), "PNG")
