"""The page in black and white as layout sees it, which `get.images` asks for."""

import io

from PIL import Image

from ocrtool.image.thresholding import thresholded
from ocrtool.layout.ink.sheet import clean_sheet
from ocrtool.output.writer import Sheet, Writer

_INK_BELOW = 128


class ProcessedWriter(Writer[bytes]):
    suffix = ".processed.tif"
    file_per_page = True

    def render(self, sheet: Sheet) -> bytes:
        assert sheet.scan is not None
        scan = thresholded(sheet.scan, self.settings.image.thresholding)
        paper = clean_sheet(scan.gray, scan.pixel_aspect).gray >= _INK_BELOW
        buffer = io.BytesIO()
        Image.fromarray(paper).save(buffer, "TIFF", compression="group4")
        return buffer.getvalue()

    def add(self, part: bytes) -> bytes:
        return part
