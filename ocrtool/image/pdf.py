"""Rendering PDF pages. PDFium draws them, and pikepdf reads the objects that PDFium hides."""

import logging
import math
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any, BinaryIO

import pikepdf
import pypdfium2
from PIL import Image
from pypdfium2 import raw

from ocrtool.errors import InputError
from ocrtool.image.content import PdfCharacters
from ocrtool.image.pdf_content import read_content
from ocrtool.image.pdf_damage import check_page
from ocrtool.support.arrays import Bytes, Gray

_POINTS_PER_INCH = 72
_DRAWING_DPI = 300.0
_SCAN_DPI = (50, 1200)  # a page that is one scan is drawn at that scan's resolution, within these
_LEAST_SIDE = 3300  # pixels; any other page of finer pictures is drawn at least so long
_SCAN_SHARE = 0.9  # of the page that the scan must cover
_MOST_PIXELS = 40_000_000  # a poster, or a scan placed at a point a pixel, is drawn coarser
_PAGES_KEPT = 8  # PDFium keeps what it has read of every page until the file is closed

_PDFIUM = threading.RLock()  # it must never run in two threads at once, even on different files

logging.getLogger("pikepdf").addHandler(logging.NullHandler())  # it tells of what it repairs
logging.getLogger("pypdfium2").addHandler(logging.NullHandler())  # and it, of how it was built


class PdfFile:
    def __init__(self, stream: BinaryIO, name: str, password: str) -> None:
        self.stream, self._password = stream, password
        self._number = 0
        self._measured: tuple[int, tuple[tuple[int, int], float, bool]] | None = None
        self._loaded: set[int] = set()
        self._objects: tuple[pikepdf.Pdf, list[pikepdf.Page]] | None = None
        try:
            self._document = self._open()
        except pypdfium2.PdfiumError as error:
            if "password" not in str(error).lower():
                raise
            fault = "the password is wrong" if password else "needs a password"
            raise InputError(
                f"{name}: {fault}; give it with --password, or in OCRTOOL_PASSWORD"
            ) from None

    def _open(self) -> pypdfium2.PdfDocument:
        with _PDFIUM:
            try:
                document = pypdfium2.PdfDocument(self.stream, self._password or None)
            except pypdfium2.PdfiumError:
                if not self._password:
                    raise
                # The password may be meant for other files, while this one opens without any.
                document, self._password = pypdfium2.PdfDocument(self.stream), ""
            document.init_forms()  # so that filled-in fields are drawn
        return document

    def open_objects(self) -> pikepdf.Pdf:
        with suppress(pikepdf.PasswordError):
            return pikepdf.open(self.stream, password=self._password)
        # Before AES-256, passwords were in an 8-bit code, which PDFium tries by itself.
        return pikepdf.open(self.stream, password=self._password.encode("latin-1", "replace"))

    def __len__(self) -> int:
        with _PDFIUM:
            return len(self._document)

    def seek_page(self, number: int) -> bool:
        self._number = number
        return number < len(self)

    @contextmanager
    def page(self) -> Iterator[pypdfium2.PdfPage]:
        with _PDFIUM:
            if len(self._loaded) >= _PAGES_KEPT and self._number not in self._loaded:
                self._document.close()
                self._document, self._loaded = self._open(), set()
            self._loaded.add(self._number)
            with closing(self._document[self._number]) as page:
                yield page

    def size(self) -> tuple[int, int]:
        """The rendered page's size. It is asked for first, so it also checks for damage."""
        with _PDFIUM:
            if (stored := self._stored_page()) is not None:
                check_page(stored)
        return self._measures()[0]

    def resolution(self) -> tuple[float, float]:
        dpi = self._measures()[1]
        return dpi, dpi

    def picture(self) -> Image.Image:
        size = self._measures()[0]
        with self.page() as page, closing(_drawn(page, size)) as bitmap:
            picture: Image.Image = bitmap.to_pil()  # a copy, since Pillow has no BGR
        return picture

    def content(self, gray: Gray, colour: Bytes | None) -> PdfCharacters | None:
        """The characters that the page draws, if any. The arguments are its rendered pixels."""
        size, dpi, has_text = self._measures()
        if not has_text:
            return None
        with self.page() as page:
            return read_content(page, gray, colour, dpi, lambda: _drawn(page, size))

    def _measures(self) -> tuple[tuple[int, int], float, bool]:
        """The picture's size and resolution, and whether the page has text that is drawn."""
        if self._measured is None or self._measured[0] != self._number:
            with self.page() as page:
                size = _pixel_size(page, units := self._units_per_inch())
                texts = page.get_objects(filter=[raw.FPDF_PAGEOBJ_TEXT])
                has_text = not all(map(is_invisible, texts))
                self._measured = self._number, (size, size[0] * units / page.get_width(), has_text)
        return self._measured[1]

    def close(self) -> None:
        with _PDFIUM:
            self._document.close()
        if self._objects:
            self._objects[0].close()

    def _stored_page(self) -> pikepdf.Page | None:
        """The page as pikepdf sees it, or None if PDFium counts the pages differently."""
        if self._objects is None:
            self._objects = pikepdf.new(), []
            with suppress(pikepdf.PdfError, pikepdf.PasswordError, RuntimeError, ValueError):
                self._objects = (objects := self.open_objects()), list(objects.pages)
        pages = self._objects[1]
        return pages[self._number] if len(pages) == len(self) else None

    def _units_per_inch(self) -> float:
        stored, unit = self._stored_page(), 1.0
        with suppress(TypeError, ValueError):
            unit = 1.0 if stored is None else float(stored.obj.get("/UserUnit", 1))
        return _POINTS_PER_INCH / (unit if unit > 0 else 1.0)


def is_invisible(text: object) -> bool:
    """Whether one of PDFium's page objects is text that is not drawn."""
    return bool(raw.FPDFTextObj_GetTextRenderMode(text) == raw.FPDF_TEXTRENDERMODE_INVISIBLE)


def _drawn(page: pypdfium2.PdfPage, size: tuple[int, int]) -> pypdfium2.PdfBitmap:
    # PDFium rounds the size up; one pixel too many would blur a scan by resampling it.
    scale = min((pixels - 0.01) / side for pixels, side in zip(size, page.get_size(), strict=True))
    return page.render(scale=scale, force_bitmap_format=raw.FPDFBitmap_BGR)


def placed_objects(page: pypdfium2.PdfPage) -> Iterator[tuple[Any, pypdfium2.PdfMatrix]]:
    """What the page draws, also inside forms, each with the matrix of the space that it is in."""
    spaces = [pypdfium2.PdfMatrix()]
    for item in page.get_objects():
        del spaces[item.level + 1 :]
        if item.type == raw.FPDF_PAGEOBJ_FORM:
            spaces.append(item.get_matrix().multiply(spaces[-1]))
        else:
            yield item, spaces[-1]


def _pixel_size(page: pypdfium2.PdfPage, units_per_inch: float) -> tuple[int, int]:
    width, height = page.get_size()
    scale, is_all = _scan_scale(page)
    if not (is_all and _SCAN_DPI[0] <= scale * units_per_inch <= _SCAN_DPI[1]):
        scale = max(_DRAWING_DPI / units_per_inch, min(scale, _LEAST_SIDE / max(width, height)))
        scale = min(scale, math.sqrt(_MOST_PIXELS / (width * height)))
    return max(1, round(width * scale)), max(1, round(height * scale))


def _scan_scale(page: pypdfium2.PdfPage) -> tuple[float, bool]:
    """(pixels per PDF unit of images that fill the page or 0, whether it draws one object)."""
    scale, area, count = 0.0, 0.0, 0
    for item, space in placed_objects(page):
        count += not is_invisible(item)
        if isinstance(item, pypdfium2.PdfImage):
            matrix, (width, height) = item.get_matrix().multiply(space), item.get_px_size()
            across, down = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
            if across * down > 0:
                scale, area = max(scale, width / across, height / down), area + across * down
    return scale * (area >= _SCAN_SHARE * page.get_width() * page.get_height()), count == 1
