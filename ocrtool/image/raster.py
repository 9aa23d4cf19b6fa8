"""The kinds of image file that Pillow decodes."""

import importlib
import math
import warnings
from typing import BinaryIO

from PIL import Image, ImageFile, ImageOps

# `Image.open` would import all forty of Pillow's decoders to find that of a TIFF.
_DECODERS = {"JPEG": "Jpeg", "JPEG 2000": "Jpeg2K", "PNM": "Ppm", "WebP": "WebP"}
_ORIENTATION = 0x0112
_QUARTER_TURNS = (5, 6, 7, 8)  # values of the orientation tag that swap width and height
_PAGED_KINDS = ("TIFF",)  # the further frames of other kinds are animation or thumbnails
_LEAST_DPI = 10  # smaller values are placeholders, such as 1 x 1

# Pillow warns of damaged metadata that it goes on without; standard error is kept for faults.
warnings.filterwarnings("ignore", category=UserWarning, module=r"PIL\.\w+ImagePlugin")


class RasterFile:
    def __init__(self, stream: BinaryIO, kind: str) -> None:
        stem = _DECODERS.get(kind, kind.title())
        plugin = importlib.import_module(f"PIL.{stem}ImagePlugin")
        self.kind = kind
        self.image: ImageFile.ImageFile = getattr(plugin, f"{stem}ImageFile")(stream)

    def turn_to(self, number: int) -> bool:
        if self.kind not in _PAGED_KINDS:
            return number == 0
        try:
            self.image.seek(number)
        except EOFError:
            return False
        return True

    def size(self) -> tuple[int, int]:
        return self.image.size

    def resolution(self) -> tuple[float, float] | None:
        try:
            across, down = map(float, self.image.info.get("dpi", ()))
        except (TypeError, ValueError, ZeroDivisionError):
            return None
        if not all(_LEAST_DPI <= dpi < math.inf for dpi in (across, down)):
            return None
        return (down, across) if self.orientation() in _QUARTER_TURNS else (across, down)

    def orientation(self) -> int:
        """The EXIF orientation: 1 for a picture that is stored as it is shown."""
        value = self.image.getexif().get(_ORIENTATION, 1)
        return value if isinstance(value, int) else 1

    def picture(self) -> Image.Image:
        # Our own limit has been checked. Pillow's is lower, and can be set only for the process.
        pixels = self.image.width * self.image.height
        if Image.MAX_IMAGE_PIXELS is not None and pixels > Image.MAX_IMAGE_PIXELS:
            Image.MAX_IMAGE_PIXELS = pixels
        self.image.load()
        return self.image if self.orientation() == 1 else ImageOps.exif_transpose(self.image)

    def close(self) -> None:
        self.image.close()
