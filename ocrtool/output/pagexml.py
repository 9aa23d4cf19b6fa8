"""PAGE 2019, the XML of ground-truth and transcription tools. Its schema allows one page a file."""

import time
from collections.abc import Iterable, Iterator, Sequence

from ocrtool import __version__
from ocrtool.language.direction import is_mostly_right_to_left
from ocrtool.output.escaping import xml
from ocrtool.output.geometry import by_role
from ocrtool.output.writer import RecognizedPage, Utf8Writer
from ocrtool.page import Block, Box, Line, Paragraph, Point, Word

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_OPENING = """\
<?xml version="1.0" encoding="UTF-8"?>
<PcGts xmlns="{namespace}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" \
xsi:schemaLocation="{namespace} {namespace}/pagecontent.xsd">
 <Metadata>
  <Creator>ocrtool {version}</Creator>
  <Created>{time}</Created>
  <LastChange>{time}</LastChange>
 </Metadata>
 <Page imageFilename="{name}" imageWidth="{page.width}" imageHeight="{page.height}">
"""
_ELEMENTS = {
    "picture": "GraphicRegion",
    "rule": "SeparatorRegion",
    "figure": "ImageRegion",
    "formula": "MathsRegion",
}
_TYPES = {
    "page_number": "page-number",
    "list_item": "paragraph",
    "code": "other",
    "label": "floating",
    "formula": "other",
}  # else the role


class PageXmlWriter(Utf8Writer):
    suffix = ".page.xml"
    file_per_page = True

    def render(self, recognized: RecognizedPage) -> str:
        page, made = (
            recognized.page,
            time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(recognized.time)),
        )
        opening = _OPENING.format(
            namespace=_NAMESPACE, version=__version__, time=made, name=xml(page.source), page=page
        )
        blocks = {xml(b.id) or f"r{index}": b for index, b in enumerate(by_role(page.blocks))}
        order = _reading_order([name for name, block in blocks.items() if block.paragraphs])
        regions = (text for name, block in blocks.items() for text in self._region(name, block))
        return "".join([opening, *order, *regions, " </Page>\n</PcGts>\n"])

    def _region(self, name: str, block: Block) -> Iterator[str]:
        if block.kind != "text":
            element = _ELEMENTS[block.kind]
            yield f'  <{element} id="{name}">{_coords(block.box)}</{element}>\n'
            return
        if table := block.table:
            size = f'rows="{table.row_count}" columns="{table.column_count}"'
            yield f'  <TableRegion id="{name}" {size}>\n   {_coords(block.box)}\n'
            for index, cell in enumerate(table.cells):
                role = (
                    f'<Roles><TableCellRole rowIndex="{cell.row}" columnIndex="{cell.column}" '
                    f'rowSpan="{cell.row_span}" colSpan="{cell.column_span}" '
                    f'header="{str(cell.row < table.header_rows).lower()}"/></Roles>'
                )
                head = _coords(cell.box) + role
                yield from self._text_region(f"{name}c{index}", "", head, cell.lines)
            yield "  </TableRegion>\n"
            return
        first = block.paragraphs[0] if block.paragraphs else Paragraph(())
        kind = f' type="{_TYPES.get(first.role, first.role)}"'
        if first.level or first.role in ("code", "formula"):
            kind += f' custom="structure {{type:{first.role}; level:{first.level};}}"'
        lines = [line for paragraph in block.paragraphs for line in paragraph.lines]
        yield from self._text_region(name, kind, _coords(block.box), lines)

    def _text_region(self, name: str, kind: str, head: str, lines: Sequence[Line]) -> Iterator[str]:
        text = "\n".join(line.text for line in lines)
        direction = ' readingDirection="right-to-left"' if is_mostly_right_to_left(text) else ""
        yield f'  <TextRegion id="{name}"{kind}{direction}>\n   {head}\n'
        for index, line in enumerate(lines):
            yield from self._line(xml(line.id) or f"{name}l{index}", line)
        yield f"   {_text(text, [word for line in lines for word in line.words])}\n"
        yield "  </TextRegion>\n"

    def _line(self, name: str, line: Line) -> Iterator[str]:
        box = line.box
        ends = (
            (min(max(x, box.left), box.right), min(max(y, box.top), box.bottom))
            for x, y in line.baseline
        )
        yield f'   <TextLine id="{name}">\n    {_coords(box)}\n    <Baseline {_points(ends)}/>\n'
        for index, word in enumerate(line.words if self.options.page_xml_words else ()):
            content = _coords(word.box) + _text(word.text, [word])
            if font := word.font:
                styles = f'bold="{font.bold}" italic="{font.italic}"'.lower()
                face = f'fontFamily="{xml(font.name)}" fontSize="{font.size}"'
                content += f"<TextStyle {face} {styles}/>"
            yield f'    <Word id="{name}w{index}">{content}</Word>\n'
        yield f"    {_text(line.text, list(line.words))}\n   </TextLine>\n"


def _reading_order(names: list[str]) -> Iterator[str]:
    if names:  # the schema forbids an empty group
        yield '  <ReadingOrder>\n   <OrderedGroup id="ro0">\n'
        for index, name in enumerate(names):
            yield f'    <RegionRefIndexed index="{index}" regionRef="{name}"/>\n'
        yield "   </OrderedGroup>\n  </ReadingOrder>\n"


def _coords(box: Box) -> str:
    left, top, right, bottom = box
    return f"<Coords {_points([(left, top), (right, top), (right, bottom), (left, bottom)])}/>"


def _points(points: Iterable[Point]) -> str:
    return 'points="{}"'.format(" ".join(f"{round(x)},{round(y)}" for x, y in points))


def _text(text: str, words: list[Word]) -> str:
    confidence = sum(word.confidence for word in words) / max(len(words), 1) / 100
    return (
        f'<TextEquiv index="1" conf="{confidence:.4f}"><Unicode>{xml(text)}</Unicode></TextEquiv>'
    )
