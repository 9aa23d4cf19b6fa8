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


class Document(Protocol):
    """An open file with one of its pages chosen."""

    def turn_to(self, number: int) -> bool:
        """Choose a page; False if the file has no such page."""

    def size(self) -> tuple[int, int]:
        """The page's width and height, without decoding it."""

    def resolution(self) -> tuple[float, float] | None:
        """Dots per inch across and down the picture."""

    def picture(self) -> Image.Image: ...

    def close(self) -> None: ...


def is_image(head: bytes) -> bool:
    """Does a file that begins with these bytes (its first 1024, or all) hold pages?"""
    return kind_of(head) is not None


def open_pages(source: Path | bytes, name: str, settings: Settings) -> Iterator[Scan]:
    """The pages that `settings.image.pages` selects, decoded one at a time."""
    with open_document(source, name, settings.image.password) as document:
        for number in _turn_pages(document, name, settings.image):
            yield _scan(document, source, name, number, settings.image)


def page_numbers(source: Path | bytes, name: str, settings: Settings) -> list[int]:
    """The selected pages, from the headers alone.

    If a file breaks off after its first page, the page where it does is listed last, so that the
    fault is reported when that page is opened and the pages before it are not lost.
    """
    numbers: list[int] = []
    with open_document(source, name, settings.image.password) as document:
        try:
            for number in _turn_pages(document, name, settings.image):
                numbers.append(number)
        except _BrokenPageError as error:
            if not error.number:
                raise
            numbers.append(error.number)
    return numbers


def open_page(source: Path | bytes, name: str, number: int, settings: Settings) -> Scan:
    with open_document(source, name, settings.image.password) as document:
        return page_of(document, source, name, number, settings)


def page_of(
    document: Document, source: Path | bytes, name: str, number: int, settings: Settings
) -> Scan:
    """As `open_page`, in a file that is already open."""
    if not _turn_to(document, name, number):
        raise InputError(f"{name}: has no page {number + 1}")
    return _scan(document, source, name, number, settings.image)


@contextmanager
def open_document(source: Path | bytes, name: str, password: str = "") -> Iterator[Document]:
    with _stream(source, name) as stream:
        head = stream.read(HEAD_SIZE)
        stream.seek(0)
        kind = kind_of(head)
        if kind is None:
            known = f"not an image; the kinds read are {', '.join(KINDS)}"
            raise InputError(f"{name}: {known if head else 'the file is empty'}")
        with _explained(name):
            document = _document(stream, kind, name, password)
        with closing(document):
            yield document


def _document(stream: BinaryIO, kind: str, name: str, password: str) -> Document:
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
def _explained(place: str) -> Iterator[None]:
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


def _turn_pages(document: Document, name: str, settings: ImageSettings) -> Iterator[int]:
    """Turn to each selected page and yield its number. A range may run past the last page."""
    for numbers in settings.pages or (range(2**31),):
        for number in numbers:
            exists = _turn_to(document, name, number)
            if not exists and number == numbers.start:
                raise InputError(f"{name}: has no page {number + 1}")
            if not exists:
                break
            yield number


def _turn_to(document: Document, name: str, number: int) -> bool:
    try:
        with _explained(f"{name}: page {number + 1}" if number else name):
            return document.turn_to(number)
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
    document: Document, source: Path | bytes, name: str, number: int, settings: ImageSettings
) -> Scan:
    place = f"{name}: page {number + 1}" if number else name
    with _explained(place):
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
