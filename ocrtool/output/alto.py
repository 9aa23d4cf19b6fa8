"""ALTO 3, the XML of libraries and newspaper archives."""

from collections import Counter
from collections.abc import Iterator

from ocrtool import __version__
from ocrtool.output.escaping import xml
from ocrtool.output.geometry import by_role
from ocrtool.output.writer import RecognizedPage, Writer
from ocrtool.page import Block, Box, Line, Paragraph

_HEADER = """\
<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v3#" \
xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" \
xsi:schemaLocation="http://www.loc.gov/standards/alto/ns-v3# \
http://www.loc.gov/alto/v3/alto-3-0.xsd">
 <Description>
  <MeasurementUnit>pixel</MeasurementUnit>
  <sourceImageInformation>
   <fileName>{name}</fileName>
  </sourceImageInformation>
  <OCRProcessing ID="OCR_0">
   <ocrProcessingStep>
    <processingSoftware>
     <softwareName>ocrtool {version}</softwareName>
    </processingSoftware>
   </ocrProcessingStep>
  </OCRProcessing>
 </Description>
 <Layout>
"""
_ELEMENTS = {"picture": "Illustration", "rule": "GraphicalElement"}


class AltoWriter(Writer[tuple[str, str]]):
    suffix = ".xml"
    _has_header = False  # it names the first page's image, so it waits for that page

    def render(self, recognized: RecognizedPage) -> tuple[str, str]:
        return recognized.page.source, "".join(_AltoPage(recognized).page())

    def add(self, part: tuple[str, str]) -> bytes:
        name, markup = part
        if not self._has_header:
            markup = _HEADER.format(name=xml(name), version=__version__) + markup
            self._has_header = True
        return markup.encode()

    def end(self) -> bytes:
        return b" </Layout>\n</alto>\n"


class _AltoPage:
    def __init__(self, recognized: RecognizedPage) -> None:
        self._recognized = recognized
        self._counts: Counter[str] = Counter()

    def page(self) -> Iterator[str]:
        page, index = self._recognized.page, self._recognized.index
        size = f'WIDTH="{page.width}" HEIGHT="{page.height}"'
        yield f'  <Page {size} PHYSICAL_IMG_NR="{index}" ID="page_{index}">\n'
        yield f'   <PrintSpace HPOS="0" VPOS="0" {size}>\n'
        for block in by_role(page.blocks):
            yield from self._block(block)
        yield "   </PrintSpace>\n  </Page>\n"

    def _place(self, kind: str, box: Box, given: str = "") -> str:
        """An element's id and position. After the first page, ids include the page's number."""
        page = f"{self._recognized.index}_" if self._recognized.index else ""
        self._counts[kind] += 1
        name = xml(given) or f"{kind}_{page}{self._counts[kind] - 1}"
        return (
            f'ID="{name}" '
            f'HPOS="{box.left}" VPOS="{box.top}" WIDTH="{box.width}" HEIGHT="{box.height}"'
        )

    def _block(self, block: Block) -> Iterator[str]:
        if block.kind != "text":
            element = _ELEMENTS.get(block.kind, f'Illustration TYPE="{block.kind}"')
            yield f"    <{element} {self._place('cblock', block.box)}/>\n"
            return
        first = block.paragraphs[0] if block.paragraphs else Paragraph(())
        kind = f"{first.role} {first.level or ''}".strip()
        kind = f' TYPE="{kind}"' * (kind != "paragraph")
        yield f"    <ComposedBlock {self._place('cblock', block.box)}{kind}>\n"
        if table := block.table:
            for cell in table.cells:  # ALTO has no element for them, but TYPE is free text
                kind = "header_cell" if cell.row < table.header_rows else "cell"
                kind += f" {cell.row} {cell.column} {cell.row_span} {cell.column_span}"
                yield f'    <ComposedBlock {self._place("cell", cell.box)} TYPE="{kind}">\n'
                yield from self._paragraph(Paragraph(cell.lines)) if cell.lines else ()
                yield "    </ComposedBlock>\n"
        for paragraph in () if table else block.paragraphs:
            yield from self._paragraph(paragraph, block.id)
        yield "    </ComposedBlock>\n"

    def _paragraph(self, paragraph: Paragraph, name: str = "") -> Iterator[str]:
        yield f"     <TextBlock {self._place('block', paragraph.box, name)}>\n"
        for line in paragraph.lines:
            yield from self._line(line)
        yield "     </TextBlock>\n"

    def _line(self, line: Line) -> Iterator[str]:
        yield f"      <TextLine {self._place('line', line.box, line.id)}>\n"
        previous = None
        for word in line.words:
            box = word.box
            if previous and word.space_before:
                left, right = min(previous.right, box.right), max(previous.left, box.left)
                width = max(right - left, 0)
                yield f'       <SP WIDTH="{width}" VPOS="{previous.top}" HPOS="{left}"/>\n'
            reading = f'WC="{word.confidence / 100:.2f}" CONTENT="{xml(word.text)}"'
            if font := word.font:
                style = " ".join(["bold"] * font.bold + ["italics"] * font.italic)
                reading += f' STYLE="{style}"' * bool(style)
            yield f"       <String {self._place('string', box)} {reading}/>\n"
            previous = box
        yield "      </TextLine>\n"
