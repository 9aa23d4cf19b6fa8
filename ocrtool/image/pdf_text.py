"""Where a PDF page already has text, so that the searchable output does not add it twice."""

from contextlib import closing
from typing import NamedTuple

import numpy as np
import pypdfium2
from pypdfium2 import raw

from ocrtool.image.pdf import is_invisible
from ocrtool.image.pdf_content import boxes_in_pixels, hide_text, page_to_pixels
from ocrtool.support.arrays import Floats

_TRIAL_SIDE = 1000  # pixels


class ExistingText(NamedTuple):
    """The boxes of a page's characters and filled form fields, in pixels of the rendered page."""

    matrix: tuple[float, ...]  # from those pixels, but with y up, to the page's own space
    characters: Floats  # (N, 4)
    fields: Floats  # (N, 4)
    is_hidden: bool  # none of the page's text shows, as where it lies under a scan


def existing_text(
    page: pypdfium2.PdfPage, width: int, height: int, *, shown_only: bool
) -> ExistingText:
    """The text of a page rendered at this size, cropped and rotated as a viewer shows it."""
    origin, axes = page_to_pixels(page, width, height)
    characters = _characters(page, shown_only)
    hidden = shown_only and bool(characters) and not _shows_text(page)
    across, down = np.linalg.inv(axes)
    matrix = tuple(np.concatenate([across, -down, origin + height * down]).tolist())
    boxes = (
        boxes_in_pixels(b, origin, axes) for b in ([] if hidden else characters, _fields(page))
    )
    return ExistingText(matrix, next(boxes), next(boxes), hidden)


def _characters(page: pypdfium2.PdfPage, shown_only: bool) -> list[tuple[float, ...]]:
    """The boxes of searchable characters. Those of a font without a Unicode mapping are not."""
    with closing(page.get_textpage()) as text:
        return [
            text.get_charbox(index, loose=True)
            for index in range(text.count_chars())
            if raw.FPDFText_GetUnicode(text, index) > ord(" ")
            and not raw.FPDFText_HasUnicodeMapError(text, index)
            and not (shown_only and is_invisible(raw.FPDFText_GetTextObject(text, index)))
        ]


def _fields(page: pypdfium2.PdfPage) -> list[tuple[float, ...]]:
    """The boxes of form fields and annotations that hold text."""
    boxes: list[tuple[float, ...]] = []
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        note, box = raw.FPDFPage_GetAnnot(page, index), raw.FS_RECTF()
        kind, form = raw.FPDFAnnot_GetSubtype(note), page.formenv
        is_filled = kind == raw.FPDF_ANNOT_WIDGET and (
            form and raw.FPDFAnnot_GetFormFieldValue(form, note, None, 0) > 2  # bytes with the NUL
        )
        if (is_filled or kind == raw.FPDF_ANNOT_FREETEXT) and raw.FPDFAnnot_GetRect(note, box):
            boxes.append((box.left, box.bottom, box.right, box.top))
        raw.FPDFPage_CloseAnnot(note)
    return boxes


def _shows_text(page: pypdfium2.PdfPage) -> bool:
    """Whether the page looks different without its text. The text stays hidden afterwards."""

    def drawn() -> bytes:
        with closing(page.render(scale=_TRIAL_SIDE / max(page.get_size()))) as bitmap:
            return bytes(bitmap.buffer)

    before = drawn()
    hide_text(page)
    return drawn() != before
