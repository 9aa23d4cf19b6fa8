"""The page in black and white as layout sees it, which `get.images` asks for."""

import io

from PIL import Image

from ocrtool.image.thresholding import TILED_OTSU, thresholded
from ocrtool.output.writer import ScannedPage, Writer

_INK_BELOW = 128


class ProcessedWriter(Writer[bytes]):
    suffix = ".processed.tif"
    file_per_page = True

    def render(self, scanned: ScannedPage) -> bytes:
        assert scanned.scan is not None
        even = thresholded(scanned.scan, TILED_OTSU).gray if scanned.even is None else scanned.even
        paper = even >= _INK_BELOW
        buffer = io.BytesIO()
        Image.fromarray(paper).save(buffer, "TIFF", compression="group4")
        return buffer.getvalue()

    def add(self, part: bytes) -> bytes:
        return part
