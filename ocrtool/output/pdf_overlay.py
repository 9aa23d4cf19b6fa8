"""A PDF in, the same PDF out, with invisible text added where its pages have none."""

import io
import shutil
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pikepdf
from pikepdf import Array, Dictionary, Name, PdfError, Stream

from ocrtool.errors import InputError
from ocrtool.image.inputs import ImageFile
from ocrtool.image.opening import open_document, page_numbers
from ocrtool.image.pdf import PdfFile
from ocrtool.image.pdf_text import ExistingText, existing_text
from ocrtool.output import glyphless
from ocrtool.output.pdf import FONT, PdfWriter
from ocrtool.output.pdf_conformance import Tags, set_title
from ocrtool.output.pdf_old_text import remove_old_text
from ocrtool.output.pdf_selection import keep_only
from ocrtool.output.pdf_text import TextRow, text_rows
from ocrtool.output.writer import RecognizedPage, Writer
from ocrtool.page import Box, Line
from ocrtool.settings import Settings
from ocrtool.support.arrays import Floats

_COVERED = 0.35  # of a word's box, by the page's own characters
_OTHER_SIZE = 3  # characters so many times larger, such as a watermark's, are other text
_BUFFER = 1 << 20
_PARAGRAPH_END = b"\f"
_FAULTS = (
    pikepdf.PdfError,
    pikepdf.PasswordError,
    RuntimeError,
    LookupError,
    AttributeError,
    TypeError,
    ValueError,
)


class TextLayer(NamedTuple):
    """The invisible text to add to one page."""

    number: int  # of the page
    matrix: tuple[float, ...]
    paragraphs: list[list[TextRow]]
    old_is_hidden: bool


class PdfOverlayWriter(Writer[TextLayer]):
    suffix = ".pdf"

    def __init__(self, settings: Settings, file: ImageFile) -> None:
        super().__init__(settings)
        self._file = file
        self._font_source = PdfWriter(settings)
        self._layers: dict[int, tuple[TextLayer, bytes]] = {}  # deflated, so a book's fit in memory

    def render(self, recognized: RecognizedPage) -> TextLayer:
        page, number = recognized.page, recognized.scan.number if recognized.scan else 0
        with self._open() as document:
            document.seek_page(number)
            with document.page() as drawn:
                own = existing_text(
                    drawn, page.width, page.height, shown_only=self.options.replace_text
                )
        new = ([_new_words(line, own) for line in p.lines] for p in page.paragraphs)
        rows = (text_rows((line for line in lines if line.words), page.height) for lines in new)
        return TextLayer(number, own.matrix, list(filter(None, rows)), own.is_hidden)

    def add(self, part: TextLayer) -> bytes:
        operators = self._font_source.encoding.operators
        text = _PARAGRAPH_END.join("".join(map(operators, r)).encode() for r in part.paragraphs)
        self._layers[part.number] = part._replace(paragraphs=[]), zlib.compress(text)
        return b""

    def finish(self, write: Callable[[bytes], None]) -> None:
        name = self._file.name
        numbers = page_numbers(self._file.source, name, self.settings)
        with self._open() as document, io.BufferedWriter(_Sink(write), _BUFFER) as output:
            try:
                with document.open_objects() as pdf:
                    if len(pdf.pages) != len(document):
                        raise PdfError("its list of pages is broken")
                    if self._edit(pdf, numbers):
                        if _is_signed(pdf):
                            self.warnings.append(f"{name}: adding text voids its digital signature")
                        pdf.save(
                            output,
                            encryption=pdf.is_encrypted,
                            fix_metadata_version=False,
                            deterministic_id=not pdf.is_encrypted,
                        )
                    else:
                        document.stream.seek(0)
                        shutil.copyfileobj(document.stream, output)
            except _FAULTS as error:
                cause = " ".join(str(error).split())
                raise InputError(f"{name}: is too damaged to add text to: {cause}") from error

    @contextmanager
    def _open(self) -> Iterator[PdfFile]:
        file = self._file
        with open_document(file.source, file.name, self.settings.image.password) as document:
            if not isinstance(document, PdfFile):
                raise InputError(f"{file.name}: has changed while it was read")
            yield document

    def _edit(self, pdf: pikepdf.Pdf, numbers: list[int]) -> bool:
        """Add the text layers and keep only the pages `numbers`. True if the PDF has changed."""
        pages, changed = list(pdf.pages), False
        with pikepdf.open(io.BytesIO(self._font_source.begin() + self._font_source.end())) as ours:
            font = pdf.copy_foreign(ours.get_object(FONT, 0))
        tags = Tags(pdf)
        for number, (layer, deflated) in self._layers.items():
            if self.options.replace_text:
                changed |= remove_old_text(pdf, pages[number], is_hidden=layer.old_is_hidden)
            if text := zlib.decompress(deflated):
                paragraphs = text.split(_PARAGRAPH_END)
                if tags.exist:
                    paragraphs = tags.mark(number, pages[number], paragraphs)
                matrix = " ".join(f"{value:.8f}" for value in layer.matrix).encode()
                content = b"q %b cm BT 3 Tr\n%bET Q\n" % (matrix, b"".join(paragraphs))
                _add_layer(pdf, pages[number], content, font)
                changed = True
        tags.finish()
        if tags.lack_language:
            self.warnings.append(
                f"{self._file.name}: states no language for the new text, as PDF/UA requires"
            )
        if self.options.title:
            set_title(pdf, self.options.title.encode(errors="replace").decode())
            changed = True
        if numbers != list(range(len(pages))):
            keep_only(pdf, numbers)
            changed = True
        return changed


def _is_signed(pdf: pikepdf.Pdf) -> bool:
    entries = (entry for entry in pdf.objects if isinstance(entry, Dictionary))
    values = (value for entry in entries for value in (entry, entry.get("/V")))
    return any(isinstance(value, Dictionary) and "/ByteRange" in value for value in values)


def _new_words(line: Line, own: ExistingText) -> Line:
    """The line without the words that the page already has as text."""
    sizes = (own.characters[:, 2:] - own.characters[:, :2]).max(axis=1)
    alike = own.characters[sizes < _OTHER_SIZE * (line.ascent + line.descent)]
    boxes = np.vstack([alike, own.fields])
    return replace(
        line, words=tuple(w for w in line.words if _covered_share(w.box, boxes) < _COVERED)
    )


def _covered_share(box: Box, others: Floats) -> float:
    sides = np.minimum(others[:, 2:], box[2:]) - np.maximum(others[:, :2], box[:2])
    return float(sides.clip(0).prod(axis=1).sum()) / max(box.width * box.height, 1)


def _add_layer(pdf: pikepdf.Pdf, page: pikepdf.Page, content: bytes, font: pikepdf.Object) -> None:
    """Put the layer before the page's own content, which may leave the graphics state changed."""
    owner: Any = page.obj
    for key in ("/Resources", "/Font"):
        if not isinstance(owner.get(key), Dictionary):
            owner[key] = Dictionary()
        owner = owner[key]
    key = glyphless.KEY
    while key in owner and owner[key].objgen != font.objgen:
        key += "-1"
    owner[key] = font
    named = content.replace(glyphless.KEY.encode(), key.encode())
    old: Any = page.obj.get("/Contents", Array())
    layer = Stream(pdf, zlib.compress(named, zlib.Z_BEST_COMPRESSION), Filter=Name.FlateDecode)
    page.Contents = Array([layer, *(old if isinstance(old, Array) else [old])])


class _Sink(io.RawIOBase):
    def __init__(self, write: Callable[[bytes], None]) -> None:
        self._write = write

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._write(bytes(data))
        return len(data)
