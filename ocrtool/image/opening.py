"""Opening an image file of any kind as a sequence of grey pages."""

import io
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import BinaryIO, Protocol

from PIL import Image

from ocrtool.errors import InputError, LimitError, OcrError
from ocrtool.image.gray import to_colour, to_gray
from ocrtool.image.kinds import HEAD_SIZE, KINDS, kind_of
from ocrtool.image.raster import PngFile, RasterFile
from ocrtool.image.scan import Scan
from ocrtool.image.tiff import TiffFile
from ocrtool.settings import ImageSettings, Settings

__all__ = ["Scan", "is_image", "open_document", "open_page", "open_pages", "page_numbers"]

_ASPECTS = (0.2, 5.0)  # stated pixel shapes outside this range are mistakes
_SQUARE = 0.1  # pixels this nearly square, as in a fine fax, are read as they are


class _BrokenPageError(InputError):
    def __init__(self, message: str, number: int = 0) -> None:
        super().__init__(message)
        self.number = number


class PagedFile(Protocol):
    """An open image file or PDF. `size`, `resolution` and `picture` refer to its current page."""

    def seek_page(self, number: int) -> bool:
        """Make this page, from 0, the current one. False if the file has no such page."""

    def size(self) -> tuple[int, int]:
        """The page's width and height, without decoding it."""

    def resolution(self) -> tuple[float, float] | None:
        """Dots per inch across and down the picture."""

    def picture(self) -> Image.Image:
        """Decode the page."""

    def close(self) -> None: ...


def is_image(head: bytes) -> bool:
    """Does a file that begins with these bytes (its first 1024, or all) hold pages?"""
    return kind_of(head) is not None


def open_pages(source: Path | bytes, name: str, settings: Settings) -> Iterator[Scan]:
    """The pages that `settings.image.pages` selects, decoded one at a time."""
    with open_document(source, name, settings.image.password) as document:
        for number in _selected_pages(document, name, settings.image):
            yield _scan(document, source, name, number, settings.image)


def page_numbers(source: Path | bytes, name: str, settings: Settings) -> list[int]:
    """The selected pages, from the headers alone.

    If a file breaks off after its first page, the page where it does is listed last, so that the
    fault is reported when that page is opened and the pages before it are not lost.
    """
    numbers: list[int] = []
    with open_document(source, name, settings.image.password) as document:
        try:
            for number in _selected_pages(document, name, settings.image):
                numbers.append(number)
        except _BrokenPageError as error:
            if not error.number:
                raise
            numbers.append(error.number)
    return numbers


def open_page(source: Path | bytes, name: str, number: int, settings: Settings) -> Scan:
    """Decode one page, counted from 0. `name` is what messages call the file."""
    with open_document(source, name, settings.image.password) as document:
        return page_of(document, source, name, number, settings)


def page_of(
    document: PagedFile, source: Path | bytes, name: str, number: int, settings: Settings
) -> Scan:
    """As `open_page`, in a file that is already open."""
    if not _seek_page(document, name, number):
        raise InputError(f"{name}: has no page {number + 1}")
    return _scan(document, source, name, number, settings.image)


@contextmanager
def open_document(source: Path | bytes, name: str, password: str = "") -> Iterator[PagedFile]:
    """Open a file with the decoder that its first bytes call for."""
    with _stream(source, name) as stream:
        head = stream.read(HEAD_SIZE)
        stream.seek(0)
        kind = kind_of(head)
        if kind is None:
            known = f"not an image; the kinds read are {', '.join(KINDS)}"
            raise InputError(f"{name}: {known if head else 'the file is empty'}")
        with _as_input_error(name):
            document = _document(stream, kind, name, password)
        with closing(document):
            yield document


def _document(stream: BinaryIO, kind: str, name: str, password: str) -> PagedFile:
    if kind == "PDF":
        from ocrtool.image.pdf import PdfFile  # slow to import, like the next

        return PdfFile(stream, name, password)
    if kind == "HEIC":
        from ocrtool.image.heif import HeifFile

        return HeifFile(stream)
    if kind == "TIFF":
        return TiffFile(stream)
    if kind == "PNM":
        from ocrtool.image.netpbm import NetpbmFile

        if netpbm := NetpbmFile.open(stream):
            return netpbm
    return PngFile(stream) if kind == "PNG" else RasterFile(stream, kind)


def _stream(source: Path | bytes, name: str) -> BinaryIO:
    if isinstance(source, bytes):
        return io.BytesIO(source)
    try:
        # Decoders seek, which a pipe cannot.
        return source.open("rb") if source.is_file() else io.BytesIO(source.read_bytes())
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {error.strerror}") from error


@contextmanager
def _as_input_error(place: str) -> Iterator[None]:
    """Decoders raise a dozen kinds of exception for a damaged file; all become one line."""
    try:
        yield
    except OcrError:
        raise
    except MemoryError as error:
        raise LimitError(f"{place}: not enough memory to open the image") from error
    except Exception as error:
        cause = " ".join(str(error).split()) or type(error).__name__
        raise InputError(f"{place}: damaged, truncated or unsupported image: {cause}") from error


def _selected_pages(document: PagedFile, name: str, settings: ImageSettings) -> Iterator[int]:
    """Seek each selected page and yield its number. A range may run past the last page."""
    for numbers in settings.pages or (range(2**31),):
        for number in numbers:
            exists = _seek_page(document, name, number)
            if not exists and number == numbers.start:
                raise InputError(f"{name}: has no page {number + 1}")
            if not exists:
                break
            yield number


def _seek_page(document: PagedFile, name: str, number: int) -> bool:
    try:
        with _as_input_error(f"{name}: page {number + 1}" if number else name):
            return document.seek_page(number)
    except InputError as error:
        raise _BrokenPageError(str(error), number) from error


def _check_size(size: tuple[int, int], place: str, settings: ImageSettings) -> None:
    width, height = size
    if width * height > settings.max_pixels:
        raise LimitError(
            f"{place}: Image too large: {width} x {height} is more than {settings.max_pixels:,}"
            " pixels; reduce it, or raise the limit with -c ocrtool_max_pixels=N"
        )


def _scan(
    document: PagedFile, source: Path | bytes, name: str, number: int, settings: ImageSettings
) -> Scan:
    place = f"{name}: page {number + 1}" if number else name
    with _as_input_error(place):
        _check_size(document.size(), place, settings)
        resolution = document.resolution()
        picture = document.picture()
        gray, colour = to_gray(picture), to_colour(picture)
        read_content = getattr(document, "content", None) if settings.own_text else None
        content = read_content(gray, colour) if read_content else None
    aspect = resolution[0] / resolution[1] if resolution else 1.0
    if abs(aspect - 1) < _SQUARE or not _ASPECTS[0] <= aspect <= _ASPECTS[1]:
        aspect = 1.0
    dpi = settings.dpi or (resolution[0] if resolution else None)
    return Scan(gray, dpi, name, number, aspect, source, colour, content)
