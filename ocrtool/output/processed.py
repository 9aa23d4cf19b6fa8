"""The page in black and white as layout sees it, which `get.images` asks for."""

import io

from PIL import Image

from ocrtool.image.thresholding import TILED_OTSU, thresholded
from ocrtool.output.writer import RecognizedPage, Writer

_INK_BELOW = 128


class ProcessedWriter(Writer[bytes]):
    suffix = ".processed.tif"
    file_per_page = True

    def render(self, recognized: RecognizedPage) -> bytes:
        assert recognized.scan is not None
        even = (
            thresholded(recognized.scan, TILED_OTSU).gray
            if recognized.even is None
            else recognized.even
        )
        paper = even >= _INK_BELOW
        buffer = io.BytesIO()
        Image.fromarray(paper).save(buffer, "TIFF", compression="group4")
        return buffer.getvalue()

    def add(self, part: bytes) -> bytes:
        return part
