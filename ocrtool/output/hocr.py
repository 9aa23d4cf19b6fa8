"""hOCR: XHTML whose `title` attributes carry boxes and confidences."""

import re
from collections import Counter
from collections.abc import Iterator

from ocrtool import __version__
from ocrtool.language.direction import is_mostly_right_to_left
from ocrtool.output.escaping import xml
from ocrtool.output.geometry import TextAxes
from ocrtool.output.writer import RecognizedPage, Utf8Writer
from ocrtool.page import Block, Box, Glyph, Line, Paragraph, Table, Word
from ocrtool.settings import OutputSettings, Settings

_HEADER = """\
<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Transitional//EN"
    "http://www.w3.org/TR/xhtml1/DTD/xhtml1-transitional.dtd">
<html xmlns="http://www.w3.org/1999/xhtml" xml:lang="en" lang="en">
 <head>
  <title>{title}</title>
  <meta http-equiv="Content-Type" content="text/html;charset=utf-8"/>
  <meta name='ocr-system' content='ocrtool {version}'/>
  <meta name='ocr-capabilities' content='{capabilities}'/>
 </head>
 <body>
"""
_CAPABILITIES = (
    "ocr_page ocr_carea ocr_photo ocr_separator ocr_par ocr_line ocrx_word ocrx_cinfo "
    "ocr_table ocr_title ocr_section ocr_subsection ocr_subsubsection ocr_caption ocr_header "
    "ocr_footer ocr_pageno ocrx_list_item ocrx_footnote ocrx_code "
    "ocr_image ocr_display ocrx_label "
    "ocrp_wconf ocrp_lang ocrp_dir ocrp_font ocrp_fsize"
)
_BLOCK_CLASSES = {"text": "ocr_carea", "picture": "ocr_photo", "rule": "ocr_separator"}
_HEADINGS = ("ocr_title", "ocr_section", "ocr_subsection", "ocr_subsubsection")
_ROLES = {
    "caption": "ocr_caption",
    "header": "ocr_header",
    "footer": "ocr_footer",
    "page_number": "ocr_pageno",
    "list_item": "ocrx_list_item",
    "footnote": "ocrx_footnote",
    "code": "ocrx_code",
    "label": "ocrx_label",
    "formula": "ocr_display",
}


class HocrWriter(Utf8Writer):
    suffix = ".hocr"
    footer = " </body>\n</html>\n"

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.header = _HEADER.format(
            title=xml(self.options.title), version=__version__, capabilities=_CAPABILITIES
        )

    def render(self, recognized: RecognizedPage) -> str:
        return "".join(_HocrPage(recognized, self.options).page())


class _HocrPage:
    def __init__(self, recognized: RecognizedPage, options: OutputSettings) -> None:
        self._recognized = recognized
        self._options = options
        self._counts: Counter[str] = Counter()

    def page(self) -> Iterator[str]:
        page, index, dpi = (
            self._recognized.page,
            self._recognized.index,
            round(self._recognized.dpi),
        )
        # Readers split a title at semicolons, whatever quotes stand round them.
        name = xml(page.source.replace(";", "%3B"))
        title = f'image "{name}"; bbox 0 0 {page.width} {page.height}; ppageno {index}'
        title += f"; scan_res {dpi} {dpi}"
        yield f"  <div class='ocr_page' id='page_{index + 1}' title='{title}'>\n"
        for block in page.blocks:
            yield from self._block(block)
        yield "  </div>\n"

    def _id(self, kind: str, given: str = "") -> str:
        self._counts[kind] += 1
        name = xml(given) or f"{kind}_{self._recognized.index + 1}_{self._counts[kind]}"
        return f"id='{name}'"

    def _block(self, block: Block) -> Iterator[str]:
        if block.drawing and block.kind == "figure":
            yield f"   <div class='ocr_image' title=\"bbox {_edges(block.drawing)}\"></div>\n"
        if block.drawing and not block.paragraphs:
            return
        kind = _BLOCK_CLASSES["text" if block.drawing else block.kind]
        name = self._id("block", block.id)
        yield f"   <div class='{kind}' {name} title=\"bbox {_edges(block.box)}\">\n"
        if block.table:
            yield from self._table(block.table)
        for paragraph in () if block.table else block.paragraphs:
            # Around the paragraph, since clients look for `class='ocr_par'` exactly.
            heading = (
                _HEADINGS[min(paragraph.level, 4) - 1] if paragraph.role == "heading" else None
            )
            if role := _ROLES.get(paragraph.role, heading):
                yield f"    <div class='{role}' title=\"bbox {_edges(paragraph.box)}\">\n"
            yield from self._paragraph(paragraph)
            yield "    </div>\n" * bool(role)
        yield "   </div>\n"

    def _table(self, table: Table) -> Iterator[str]:
        yield f"    <table class='ocr_table' title=\"bbox {_edges(table.box)}\">\n"
        for row, cells in enumerate(table.cells_by_row):
            tag = "th" if row < table.header_rows else "td"
            yield "    <tr>\n"
            for cell in cells:
                spans = f"rowspan='{cell.row_span}' colspan='{cell.column_span}'"
                yield f'    <{tag} {spans} title="bbox {_edges(cell.box)}">\n'
                yield from self._paragraph(Paragraph(cell.lines)) if cell.lines else ()
                yield f"    </{tag}>\n"
            yield "    </tr>\n"
        yield "    </table>\n"

    def _paragraph(self, paragraph: Paragraph) -> Iterator[str]:
        language = f"lang='{xml(self._recognized.language)}'"
        language += " dir='rtl'" if is_mostly_right_to_left(paragraph.text) else ""
        title = f"bbox {_edges(paragraph.box)}"
        yield f"    <p class='ocr_par' {self._id('par')} {language} title=\"{title}\">\n"
        for line in paragraph.lines:
            name = self._id("line", line.id)
            yield f"     <span class='ocr_line' {name} title=\"{_metrics(line)}\">"
            for word in line.words:
                yield "\n      " * word.space_before + self._word(word, line)
            yield "\n     </span>\n"
        yield "    </p>\n"

    def _word(self, word: Word, line: Line) -> str:
        title = f"bbox {_edges(word.box)}; x_wconf {int(word.confidence)}"
        if self._options.hocr_font_size and word.font:
            name = re.sub(r"[^\w+,.-]", "_", word.font.name) or "unnamed"
            title += f"; x_font {name}; x_fsize {round(word.font.size)}"
        elif self._options.hocr_font_size:
            title += f"; x_fsize {round((line.ascent + line.descent) * 72 / self._recognized.dpi)}"
        content = xml(word.text)
        if self._options.hocr_glyph_boxes:
            content = "".join(map(_boxed_glyph, word.glyphs))
        elif word.font:
            content = f"<em>{content}</em>" if word.font.italic else content
            content = f"<strong>{content}</strong>" if word.font.bold else content
        if self._options.hocr_choices:
            content += "".join(map(self._choices, word.glyphs))
        return f"<span class='ocrx_word' {self._id('word')} title='{title}'>{content}</span>"

    def _choices(self, glyph: Glyph) -> str:
        choices = "".join(
            f"<span class='ocrx_cinfo' {self._id('choice')} title='x_confs {confidence:.2f}'>"
            f"{xml(text)}</span>"
            for text, confidence in glyph.candidates
        )
        title = f"x_bboxes {_edges(glyph.box)}"
        return (
            f"<span class='ocrx_cinfo' {self._id('lstm_choices')} title='{title}'>{choices}</span>"
        )


def _boxed_glyph(glyph: Glyph) -> str:
    title = f"x_bboxes {_edges(glyph.box)}; x_conf {glyph.confidence:.2f}"
    return f"<span class='ocrx_cinfo' title='{title}'>{xml(glyph.text)}</span>"


def _metrics(line: Line) -> str:
    box, axes = line.box, TextAxes.of(line)
    if axes.quarter_turns:
        direction = f"textangle {90 * axes.quarter_turns}"
    else:
        (x, y), slope = line.baseline[0], axes.dy / axes.dx
        offset = round(y + slope * (box.left - x) - box.bottom)
        direction = f"baseline {round(slope, 3) or 0:g} {offset}"
    return (
        f"bbox {_edges(box)}; {direction}; x_size {line.ascent + line.descent:.1f}; "
        f"x_descenders {line.descent:.1f}; x_ascenders {max(line.ascent - line.x_height, 0):.1f}"
    )


def _edges(box: Box) -> str:
    return f"{box.left} {box.top} {box.right} {box.bottom}"
