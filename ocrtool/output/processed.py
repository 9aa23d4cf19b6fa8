"""The page in black and white as layout sees it, which `get.images` asks for."""

import io

from PIL import Image

from ocrtool.image.thresholding import thresholded
from ocrtool.layout.ink.cleaning import clean_page
from ocrtool.output.writer import ScannedPage, Writer

_INK_BELOW = 128


class ProcessedWriter(Writer[bytes]):
    suffix = ".processed.tif"
    file_per_page = True

    def render(self, scanned: ScannedPage) -> bytes:
        assert scanned.scan is not None
        scan = thresholded(scanned.scan, self.settings.image.thresholding)
        paper = clean_page(scan.gray, scan.pixel_aspect).gray >= _INK_BELOW
        buffer = io.BytesIO()
        Image.fromarray(paper).save(buffer, "TIFF", compression="group4")
        return buffer.getvalue()

    def add(self, part: bytes) -> bytes:
        return part
