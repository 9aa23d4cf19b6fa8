"""PAGE 2019, the XML of ground-truth and transcription tools. Its schema allows one page a file."""

import time
from collections.abc import Iterable, Iterator

from ocrtool import __version__
from ocrtool.language.direction import is_mostly_right_to_left
from ocrtool.output.escaping import xml
from ocrtool.output.writer import ScannedPage, Utf8Writer
from ocrtool.page import Block, Box, Line, Point, Word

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
_ELEMENTS = {"picture": "GraphicRegion", "rule": "SeparatorRegion"}


class PageXmlWriter(Utf8Writer):
    suffix = ".page.xml"
    file_per_page = True

    def render(self, scanned: ScannedPage) -> str:
        page, made = scanned.page, time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(scanned.time))
        opening = _OPENING.format(
            namespace=_NAMESPACE, version=__version__, time=made, name=xml(page.source), page=page
        )
        blocks = {f"r{index}": block for index, block in enumerate(page.blocks)}
        order = _reading_order([name for name, block in blocks.items() if block.paragraphs])
        regions = (text for name, block in blocks.items() for text in self._region(name, block))
        return "".join([opening, *order, *regions, " </Page>\n</PcGts>\n"])

    def _region(self, name: str, block: Block) -> Iterator[str]:
        if block.kind != "text":
            element = _ELEMENTS[block.kind]
            yield f'  <{element} id="{name}">{_coords(block.box)}</{element}>\n'
            return
        lines = [line for paragraph in block.paragraphs for line in paragraph.lines]
        text = "\n".join(line.text for line in lines)
        direction = ' readingDirection="right-to-left"' if is_mostly_right_to_left(text) else ""
        yield f'  <TextRegion id="{name}"{direction}>\n   {_coords(block.box)}\n'
        for index, line in enumerate(lines):
            yield from self._line(f"{name}l{index}", line)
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
