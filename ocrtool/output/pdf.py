"""Searchable PDF: each page's picture, with invisible text over it. Written front to back."""

import time
import zlib
from typing import NamedTuple

from ocrtool import __version__
from ocrtool.output import glyphless
from ocrtool.output.pdf_picture import PdfImage, picture_of
from ocrtool.output.pdf_text import Encoding, TextRow, text_rows
from ocrtool.output.writer import RecognizedPage, Writer
from ocrtool.settings import Settings

_POINTS_PER_INCH = 72

# The objects that pages refer to have fixed numbers, and are written last.
_CATALOG, _PAGES, _INFO, FONT, _CID_FONT, _DESCRIPTOR, _FONT_FILE, _GLYPH_MAP, _TO_UNICODE = range(
    1, 10
)


class PdfPage(NamedTuple):
    pixels: tuple[int, int]
    scale: tuple[float, float]  # points to a pixel, across and down
    rows: list[TextRow]
    picture: PdfImage | None
    time: int


class PdfWriter(Writer[PdfPage]):
    suffix = ".pdf"

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._size = 0
        self._offsets: dict[int, int] = {}
        self._last_number = _TO_UNICODE
        self._pages: list[int] = []
        self.encoding = Encoding()
        self._time = 0

    def render(self, recognized: RecognizedPage) -> PdfPage:
        page, scan = recognized.page, recognized.scan
        shown = None if self.options.text_only_pdf else scan
        password = self.settings.image.password
        picture = picture_of(shown, self.options.jpeg_quality, password) if shown else None
        across = _POINTS_PER_INCH / recognized.dpi
        scale = (across, across * (scan.pixel_aspect if scan else 1))
        rows = text_rows(page.lines, page.height)
        return PdfPage((page.width, page.height), scale, rows, picture, recognized.time)

    def begin(self) -> bytes:
        header = b"%PDF-1.5\n%\xe2\xe3\xcf\xd3\n"  # the high bytes mark the file as binary
        self._size = len(header)
        return header

    def add(self, part: PdfPage) -> bytes:
        (width, height), (across, down) = part.pixels, part.scale
        content = f"q {across:.8f} 0 0 {down:.8f} 0 0 cm\n"
        resources = f"/Font << {glyphless.KEY} {FONT} 0 R >>"
        objects = []
        if part.picture:
            objects.append(self._stream(picture := self._new_number(), *part.picture))
            content += f"q {width} 0 0 {height} 0 0 cm /Im0 Do Q\n"
            resources += f" /XObject << /Im0 {picture} 0 R >>"
        if part.rows:
            content += f"BT 3 Tr\n{''.join(map(self.encoding.operators, part.rows))}ET\n"
        objects.append(self._deflated(contents := self._new_number(), f"{content}Q\n".encode()))
        self._pages.append(self._new_number())
        self._time = max(self._time, part.time)
        entries = (
            f"/Type /Page /Parent {_PAGES} 0 R /Contents {contents} 0 R "
            f"/Resources << {resources} >> /MediaBox [0 0 {width * across:.3f} {height * down:.3f}]"
        )
        return b"".join([*objects, self._dictionary(self._pages[-1], entries)])

    def end(self) -> bytes:
        kids = "\n".join(f"{number} 0 R" for number in self._pages)
        title = ("\ufeff" + self.options.title).encode("utf-16-be", errors="replace").hex()
        date = time.strftime("D:%Y%m%d%H%M%SZ", time.gmtime(self._time))
        info = f"/Producer (ocrtool {__version__}) /CreationDate ({date})"
        objects = [
            *self._font(),
            self._dictionary(_INFO, f"{info} /Title <{title}>" if self.options.title else info),
            self._dictionary(_PAGES, f"/Type /Pages /Count {len(self._pages)} /Kids [{kids}]"),
            self._dictionary(_CATALOG, f"/Type /Catalog /Pages {_PAGES} 0 R"),
        ]
        count = self._last_number + 1
        table = "".join(f"{self._offsets[number]:010} 00000 n \n" for number in range(1, count))
        trailer = (
            f"xref\n0 {count}\n0000000000 65535 f \n{table}"
            f"trailer\n<< /Size {count} /Root {_CATALOG} 0 R /Info {_INFO} 0 R >>\n"
            f"startxref\n{self._size}\n%%EOF\n"
        )
        return b"".join([*objects, trailer.encode()])

    def _font(self) -> list[bytes]:
        font, name = glyphless.font_file(), glyphless.NAME
        ascent, descent, advance = glyphless.ASCENT, glyphless.DESCENT, glyphless.ADVANCE
        return [
            self._dictionary(
                FONT,
                f"/Type /Font /Subtype /Type0 /BaseFont /{name} /Encoding /Identity-H "
                f"/DescendantFonts [{_CID_FONT} 0 R] /ToUnicode {_TO_UNICODE} 0 R",
            ),
            self._dictionary(
                _CID_FONT,
                f"/Type /Font /Subtype /CIDFontType2 /BaseFont /{name} /DW {advance} "
                "/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> "
                f"/FontDescriptor {_DESCRIPTOR} 0 R /CIDToGIDMap {_GLYPH_MAP} 0 R",
            ),
            self._dictionary(
                _DESCRIPTOR,
                f"/Type /FontDescriptor /FontName /{name} /Flags 5 /ItalicAngle 0 /StemV 80 "
                f"/FontBBox [0 -{descent} {advance} {ascent}] /Ascent {ascent} /Descent -{descent} "
                f"/CapHeight {ascent} /FontFile2 {_FONT_FILE} 0 R",
            ),
            self._stream(_FONT_FILE, f"/Length1 {len(font)}", font),
            self._deflated(_GLYPH_MAP, b"\0\1" * 2**16),
            self._deflated(_TO_UNICODE, self.encoding.to_unicode().encode()),
        ]

    def _new_number(self) -> int:
        self._last_number += 1
        return self._last_number

    def _deflated(self, number: int, data: bytes) -> bytes:
        return self._stream(number, "/Filter /FlateDecode", zlib.compress(data))

    def _stream(self, number: int, entries: str, data: bytes) -> bytes:
        stream = b"\nstream\n" + data + b"\nendstream"
        return self._dictionary(number, f"{entries} /Length {len(data)}", stream)

    def _dictionary(self, number: int, entries: str, stream: bytes = b"") -> bytes:
        """Objects must reach the file in the order in which they are made."""
        data = f"{number} 0 obj\n<< {entries} >>".encode() + stream + b"\nendobj\n"
        self._offsets[number] = self._size
        self._size += len(data)
        return data
