"""The characters that a PDF page draws, with their places and fonts, as PDFium gives them."""

import math
import re
from collections.abc import Callable
from contextlib import closing
from ctypes import addressof, byref, c_double, c_int, create_string_buffer
from typing import Any

import cv2
import numpy as np
import pypdfium2
from pypdfium2 import raw

from ocrtool.image.content import GAP, LINE_END, SPACE, FontRun, PdfCharacters
from ocrtool.page import Font
from ocrtool.support.arrays import Bytes, Floats, Gray

_MOST_CHARACTERS = 1_000_000  # a page with more is read from its pixels
_UNSEEN = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)
_ITALIC_FLAG, _BOLD_FLAG = 1 << 6, 1 << 18
_BOLD = re.compile(
    r"(?i:bold|black|heavy|demi|-medi(?!um))|^(?:CM|SF|EC)(?:SS)?B[X\d]|[-,]Bd?I?t?$"
)
_ITALIC = re.compile(r"(?i:ital|obli|slant|kursiv)|^(?:CM|SF|EC)(?:BX)?(?:TI|SL|MI)|[-,]\w*It$")
_DINGBATS = re.compile(r"(?i)dingbats|w[ei]\w+dings")  # their symbols often pass for letters
_SUBSET = re.compile(r"^[A-Z]{6}\+")
_LINE_END_HYPHEN = 2  # PDFium's code for it
_SYMBOL_BULLETS = {0xF0B7: "•", 0xF0A7: "▪"}  # as word processors write them
# A font that maps no codes to Unicode may still agree with ASCII in these.
_GUESSABLE = re.compile(r"[A-Za-z0-9.,:;!?()\[\]%&*+/=@<>#-]")


def page_to_pixels(page: pypdfium2.PdfPage, width: int, height: int) -> tuple[Floats, Floats]:
    """(origin, axes), such that (point - origin) @ axes maps a PDF point to the rendered page."""
    corners = []
    for pixel in ((0, 0), (width, 0), (0, height)):
        x, y = c_double(), c_double()
        raw.FPDF_DeviceToPage(page, 0, 0, width, height, 0, *pixel, x, y)
        corners.append(np.array([x.value, y.value]))
    origin, right, down = corners
    return origin, np.linalg.inv([(right - origin) / width, (down - origin) / height])


def boxes_in_pixels(boxes: Any, origin: Floats, axes: Floats) -> Floats:
    """Map boxes, each given by two opposite corners in PDF space, to the rendered page."""
    points = (np.reshape(boxes, (-1, 2, 2)) - origin) @ axes
    return np.hstack([points.min(axis=1), points.max(axis=1)], dtype=np.float32)


def hide_text(page: pypdfium2.PdfPage) -> None:
    """Make the page's text invisible until the page is closed."""
    for text in page.get_objects(filter=[raw.FPDF_PAGEOBJ_TEXT]):
        raw.FPDFTextObj_SetTextRenderMode(text, raw.FPDF_TEXTRENDERMODE_INVISIBLE)


def read_content(
    page: pypdfium2.PdfPage,
    gray: Gray,
    colour: Bytes | None,
    dpi: float,
    draw: Callable[[], pypdfium2.PdfBitmap],
) -> PdfCharacters | None:
    """The characters that a page draws, or None if it draws none.

    `draw` renders the page again. Its text is left hidden.
    """
    origin, axes = page_to_pixels(page, *gray.shape[::-1])
    with closing(page.get_textpage()) as text:
        count = text.count_chars()
        reader = _CharacterCollector(text.raw, axes, 72 / dpi)
        reader.read(count if count <= _MOST_CHARACTERS else 0)
    if not reader.texts:
        return None
    hide_text(page)
    with closing(draw()) as bitmap:
        ground = np.asarray(cv2.cvtColor(bitmap.to_numpy(), cv2.COLOR_BGR2GRAY))
        tinted = None if colour is None else cv2.cvtColor(bitmap.to_numpy(), cv2.COLOR_BGR2RGB)
    rows = np.nan_to_num(np.array(reader.rows)).clip(-1e6, 1e6)
    return PdfCharacters(
        reader.texts,
        boxes_in_pixels(rows[:, :4], origin, axes),
        ((rows[:, 4:6] - origin) @ axes).astype(np.float32),
        rows[:, 6].astype(np.int32),
        rows[:, 7].astype(np.int32),
        list(reader.runs),
        gray if colour is None else np.asarray(cv2.cvtColor(colour, cv2.COLOR_RGB2GRAY)),
        ground,
        None if tinted is None else np.asarray(tinted),
    )


class _CharacterCollector:
    def __init__(self, text: Any, axes: Floats, points_per_pixel: float) -> None:
        self._text, self._axes, self._points_per_pixel = text, axes.tolist(), points_per_pixel
        self.texts: list[str] = []
        self.rows: list[tuple[float, ...]] = []  # box, origin, separator, run
        self.runs: dict[FontRun, int] = {}
        self._faces: dict[int, tuple[int, str, bool, bool]] = {}

    def read(self, count: int) -> None:
        text, separator, latest = self._text, LINE_END, 0
        run: int | None = None
        left, right, bottom, top, x, y = numbers = [c_double() for _ in range(6)]
        box, origin = list(map(byref, numbers[:4])), list(map(byref, numbers[4:]))
        is_dingbat = False
        for index in range(count):
            code = raw.FPDFText_GetUnicode(text, index)
            character = chr(code) if code <= 0x10FFFF else "\ufffd"
            if character.isspace() and not raw.FPDFText_HasUnicodeMapError(text, index):
                guessed = LINE_END if character in "\r\n" else GAP
                separator = max(
                    separator, guessed if raw.FPDFText_IsGenerated(text, index) else SPACE
                )
                continue
            drawn = raw.FPDFText_GetTextObject(text, index)
            if not drawn or (character == " " and not _has_ink(text, index, box, numbers)):
                separator = SPACE
                continue
            if addressof(drawn.contents) != latest:
                latest, (run, is_dingbat) = addressof(drawn.contents), self._run(drawn, index)
            if run is None:
                continue
            if 0xDC00 <= code < 0xE000 and self.texts and "\ud800" <= self.texts[-1] < "\udc00":
                pair = (self.texts[-1] + character).encode("utf-16", "surrogatepass")
                self.texts[-1] = pair.decode("utf-16")
                continue
            if not _GUESSABLE.match(character) or is_dingbat:
                is_unmapped = raw.FPDFText_HasUnicodeMapError(text, index)
                if code == _LINE_END_HYPHEN and raw.FPDFText_IsHyphen(text, index):
                    character = "-"
                elif is_unmapped or (is_dingbat and code < 0x2000):
                    character = "\ufffd"
            raw.FPDFText_GetCharBox(text, index, *box)
            raw.FPDFText_GetCharOrigin(text, index, *origin)
            self.texts.append(_SYMBOL_BULLETS.get(code, character))
            self.rows.append(
                (left.value, bottom.value, right.value, top.value, x.value, y.value, separator, run)
            )
            separator = 0

    def _run(self, drawn: Any, index: int) -> tuple[int | None, bool]:
        """Its number, or None if it is not drawn; and whether its font is one of dingbats."""
        mode, matrix = raw.FPDFTextObj_GetTextRenderMode(drawn), raw.FS_MATRIX()
        if mode in _UNSEEN or not raw.FPDFText_GetMatrix(self._text, index, matrix):
            return None, False
        face, name, bold, italic = self._face(drawn, index)
        (xx, xy), (yx, yy) = self._axes
        size = raw.FPDFText_GetFontSize(self._text, index)
        x, y = size * (matrix.a * xx + matrix.b * yx), size * (matrix.a * xy + matrix.b * yy)
        area = size**2 * (matrix.a * matrix.d - matrix.b * matrix.c) * (xx * yy - xy * yx)
        if not (length := math.hypot(x, y)) or not math.isfinite(em := abs(area) / length):
            return None, False
        bold |= mode == raw.FPDF_TEXTRENDERMODE_FILL_STROKE
        slant = abs(matrix.a * matrix.c + matrix.b * matrix.d)
        italic |= slant > 0.15 * abs(matrix.a * matrix.d - matrix.b * matrix.c)
        font = Font(name, round(em * self._points_per_pixel, 1), bold, italic)
        run = FontRun(face, font, round(em, 1), round(math.atan2(y, x), 2))
        return self.runs.setdefault(run, len(self.runs)), bool(_DINGBATS.search(name))

    def _face(self, drawn: Any, index: int) -> tuple[int, str, bool, bool]:
        """Its number and name, and whether it is bold and italic."""
        font = raw.FPDFTextObj_GetFont(drawn)
        key = addressof(font.contents) if font else 0
        if key not in self._faces:
            buffer, flags = create_string_buffer(256), c_int()
            raw.FPDFText_GetFontInfo(self._text, index, buffer, len(buffer), flags)
            name = _SUBSET.sub("", buffer.value.decode(errors="replace"))
            bold = bool(flags.value & _BOLD_FLAG or _BOLD.search(name))
            italic = bool(flags.value & _ITALIC_FLAG or _ITALIC.search(name))
            self._faces[key] = len(self._faces), name, bold, italic
        return self._faces[key]


def _has_ink(text: Any, index: int, box: list[Any], numbers: list[c_double]) -> bool:
    """Code 32 is no space in a font whose codes are arbitrary."""
    raw.FPDFText_GetCharBox(text, index, *box)
    left, right, bottom, top = (number.value for number in numbers[:4])
    return min(right - left, top - bottom) > 0.5
