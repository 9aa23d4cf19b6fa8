"""PDF pages as pictures, through PDFium."""

import math
import threading
from contextlib import closing
from typing import BinaryIO

import pypdfium2
from PIL import Image

_POINTS_PER_INCH = 72
_DRAWING_DPI = 300.0
_SCAN_DPI = (50, 1200)  # a page that is one scan is drawn at that scan's resolution, within these
_SCAN_SHARE = 0.9  # of the page that the scan must cover
_MOST_PIXELS = 40_000_000  # a poster, or a scan placed at a point a pixel, is drawn coarser

_PDFIUM = threading.RLock()  # it must never run in two threads at once, even on different files


class PdfFile:
    def __init__(self, stream: BinaryIO) -> None:
        with _PDFIUM:
            self._document = pypdfium2.PdfDocument(stream)
            self._document.init_forms()  # so that filled-in fields are drawn
        self._number = 0

    def turn_to(self, number: int) -> bool:
        self._number = number
        with _PDFIUM:
            return number < len(self._document)

    def size(self) -> tuple[int, int]:
        with _PDFIUM, closing(self._document[self._number]) as page:
            return _pixel_size(page)

    def resolution(self) -> tuple[float, float]:
        with _PDFIUM, closing(self._document[self._number]) as page:
            dpi = _pixel_size(page)[0] * _POINTS_PER_INCH / page.get_width()
        return dpi, dpi

    def picture(self) -> Image.Image:
        with _PDFIUM, closing(self._document[self._number]) as page:
            # PDFium rounds the size up; one pixel too many would blur a scan by resampling it.
            sides = zip(_pixel_size(page), page.get_size(), strict=True)
            scale = min((pixels - 0.01) / points for pixels, points in sides)
            with closing(page.render(scale=scale)) as bitmap:
                picture: Image.Image = bitmap.to_pil().convert("RGB")
        return picture

    def close(self) -> None:
        with _PDFIUM:
            self._document.close()


def _pixel_size(page: pypdfium2.PdfPage) -> tuple[int, int]:
    width, height = page.get_size()
    scale = (_scan_dpi(page) or _DRAWING_DPI) / _POINTS_PER_INCH
    if width * height * scale**2 > _MOST_PIXELS and not _scan_dpi(page):
        scale = math.sqrt(_MOST_PIXELS / (width * height))
    return max(1, round(width * scale)), max(1, round(height * scale))


def _scan_dpi(page: pypdfium2.PdfPage) -> float | None:
    """The resolution of the page's only object, if that is an image that fills it."""
    if pypdfium2.raw.FPDFPage_CountObjects(page) != 1:
        return None
    image = next(page.get_objects())
    if not isinstance(image, pypdfium2.PdfImage):
        return None
    matrix, metadata = image.get_matrix(), image.get_metadata()
    across, down = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
    if across * down < _SCAN_SHARE * page.get_width() * page.get_height():
        return None
    dpi: float = _POINTS_PER_INCH * max(metadata.width / across, metadata.height / down)
    return dpi if _SCAN_DPI[0] <= dpi <= _SCAN_DPI[1] else None
