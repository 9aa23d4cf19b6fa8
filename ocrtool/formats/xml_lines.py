"""The text lines of a PAGE or ALTO file of any version: ids, text, polygons and baselines."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ocrtool.errors import InputError, LimitError
from ocrtool.formats.xmltree import MAX_BYTES, Element, parse_xml
from ocrtool.page import Point
from ocrtool.support.files import encoding_of, read_bytes, status_of

Points = tuple[Point, ...]

_UNITS_IN_INCH = {"pixel": None, "mm10": 254, "inch1200": 1200}
_FARTHEST = 1e7  # of a coordinate
_MOST_SKEW = 0.05  # by which an image's proportions may differ from those that the file states
_ROOT = re.compile(r"<(?:[\w.-]+:)?(?:PcGts|alto)[\s>/]")
_HEAD = 1 << 14
_CUSTOM_INDEX = re.compile(r"readingOrder\s*\{[^}]{0,100}?index:\s*(\d{1,9})")  # Transkribus's


@dataclass(frozen=True)
class XmlLine:
    id: str  # empty if it has none
    text: str  # empty if it is not transcribed
    polygon: Points  # at least three points, or none
    baseline: Points  # at least two points, or none
    number: int  # the line of the file where it begins


@dataclass(frozen=True)
class XmlRegion:
    id: str
    lines: tuple[XmlLine, ...]  # never empty


@dataclass(frozen=True)
class XmlPage:
    source: str  # the name of the XML file
    image: str  # the name of the image without its folder, if the file gives one
    size: tuple[float, float] | None  # width and height, in the unit of its points
    units_in_inch: int | None  # None for pixels
    regions: tuple[XmlRegion, ...]  # in reading order

    @property
    def lines(self) -> list[XmlLine]:
        return [line for region in self.regions for line in region.lines]

    @property
    def text(self) -> str:
        return "".join(line.text + "\n" for line in self.lines if line.text)

    def transcribed(self) -> "XmlPage":
        """Without the lines that have no text."""
        regions = (replace(r, lines=tuple(x for x in r.lines if x.text)) for r in self.regions)
        return replace(self, regions=tuple(region for region in regions if region.lines))

    def fitted_to(self, width: int, height: int, dpi: float | None = None) -> "XmlPage":
        """With its points in the pixels of an image of this size."""
        if self.size:
            across, down = width / self.size[0], height / self.size[1]
            if abs(across / down - 1) > _MOST_SKEW:
                raise InputError(
                    f"{self.source}: is for a page of {self.size[0]:g} x {self.size[1]:g}, but the "
                    f"image is {width} x {height}; it may have been cropped or turned since"
                )
        elif self.units_in_inch and not dpi:
            raise InputError(
                f"{self.source}: does not measure in pixels, and neither does it state the size "
                "of the page nor the image its resolution"
            )
        else:
            across = down = dpi / self.units_in_inch if dpi and self.units_in_inch else 1

        def scaled(line: XmlLine) -> XmlLine:
            polygon, baseline = (
                tuple((x * across, y * down) for x, y in points)
                for points in (line.polygon, line.baseline)
            )
            return replace(line, polygon=polygon, baseline=baseline)

        regions = tuple(replace(r, lines=tuple(map(scaled, r.lines))) for r in self.regions)
        return replace(self, size=(width, height), units_in_inch=None, regions=regions)


def is_page_or_alto(path: Path) -> bool:
    """By its beginning, so that a damaged one counts, and METS or other XML does not."""
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD)
    except OSError:
        return False
    return bool(_ROOT.search(head.decode(encoding_of(head), "replace")))


def read_xml_pages(path: Path) -> tuple[XmlPage, ...]:
    if (status := status_of(path)) and status.st_size > MAX_BYTES:
        raise LimitError(f"{path}: an XML file may not exceed {MAX_BYTES >> 20} MiB")
    return parse_xml_pages(read_bytes(path), str(path))


def parse_xml_pages(data: bytes, source: str) -> tuple[XmlPage, ...]:
    """At least one page. Only ALTO can hold several."""
    root = parse_xml(data, source)
    if root.name not in ("PcGts", "alto"):
        raise InputError(
            f"{source}:{root.line}: is neither PAGE nor ALTO: it is <{root.name[:40]}>"
        )
    reader = _Page(source) if root.name == "PcGts" else _Alto(source, root)
    holders = [root, *root.named("Layout")]
    if not (pages := [page for holder in holders for page in holder.named("Page")]):
        raise InputError(f"{source}:{root.line}: has no <Page>")
    return tuple(map(reader.page, pages))


class _Reader:
    def __init__(self, source: str) -> None:
        self.source = source
        self._ids: set[str] = set()

    def id(self, element: Element, name: str) -> str:
        """Empty for one that is repeated, since an id must stand for one thing."""
        value = element.attributes.get(name, "").strip()
        if value in self._ids:
            return ""
        self._ids.add(value)
        return value

    def numbers(self, element: Element, name: str) -> list[float]:
        """The values of an attribute, whatever separates them."""
        value = element.attributes.get(name, "")
        try:
            numbers = [float(part) for part in re.findall(r"[^\s,()]+", value)]
            if all(abs(number) < _FARTHEST for number in numbers):
                return numbers
        except ValueError:
            pass
        raise self.fault(element, name, "numbers")

    def number(self, element: Element, name: str) -> float | None:
        numbers = self.numbers(element, name)
        if len(numbers) > 1:
            raise self.fault(element, name, "one number")
        return numbers[0] if numbers else None

    def points(self, element: Element, name: str) -> Points:
        numbers = self.numbers(element, name)
        if len(numbers) % 2:
            raise self.fault(element, name, "pairs of x and y")
        return tuple(zip(numbers[::2], numbers[1::2], strict=True))

    def size(self, page: Element, *names: str) -> tuple[float, float] | None:
        width, height = (self.number(page, name) or 0 for name in names)
        return (width, height) if width >= 1 and height >= 1 else None

    def fault(self, element: Element, name: str, expected: str) -> InputError:
        value = element.attributes[name]
        shown = value if len(value) <= 40 else value[:40] + "…"
        return InputError(
            f"{self.source}:{element.line}: {name} of <{element.name}> must be {expected}, "
            f"not {shown!r}"
        )


class _Page(_Reader):
    def page(self, page: Element) -> XmlPage:
        order = {name: place for place, name in enumerate(self._order(page.named("ReadingOrder")))}
        ranked = sorted(self._ranked(page, order, len(order)), key=lambda pair: pair[0])
        regions = tuple(region for _, element in ranked if (region := self._region(element)).lines)
        image = _file_name(page.attributes.get("imageFilename", ""))
        size = self.size(page, "imageWidth", "imageHeight")
        return XmlPage(self.source, image, size, None, regions)

    def _order(self, groups: Sequence[Element]) -> Iterator[str]:
        for group in self._sorted(groups):
            if "regionRef" in group.attributes:
                yield group.attributes["regionRef"]
            yield from self._order(group.children)

    def _ranked(
        self, parent: Element, order: dict[str, int], rank: int
    ) -> Iterator[tuple[int, Element]]:
        """A region that the reading order omits goes with the one that holds it, or last."""
        for element in parent.children:
            if element.name.endswith(("Region", "Cell")):
                own = order.get(element.attributes.get("id", ""), rank)
                yield own, element
                yield from self._ranked(element, order, own)

    def _sorted(self, elements: Sequence[Element]) -> Sequence[Element]:
        """By their indexes, if all have one."""
        indexes = {}
        for element in elements:
            custom = _CUSTOM_INDEX.search(element.attributes.get("custom", ""))
            index = int(custom[1]) if custom else self.number(element, "index")
            if index is None and element.name in ("Labels", "UserDefined"):
                continue
            if index is None:
                return elements
            indexes[element] = index
        return sorted(indexes, key=indexes.__getitem__)

    def _region(self, region: Element) -> XmlRegion:
        lines = [self._line(line) for line in self._sorted(region.named("TextLine"))]
        texts = self._text(region).strip().split("\n")
        if len(texts) == len(lines) and not any(line.text for line in lines):
            lines = [replace(x, text=_plain(text)) for x, text in zip(lines, texts, strict=True)]
        return XmlRegion(self.id(region, "id"), tuple(lines))

    def _line(self, line: Element) -> XmlLine:
        text = self._text(line).strip() or " ".join(map(self._text, line.named("Word")))
        polygon, baseline = (self._points(line.child(name)) for name in ("Coords", "Baseline"))
        return _line(line, self.id(line, "id"), text, polygon, baseline)

    def _text(self, element: Element) -> str:
        """Of several readings, the one with the lowest index is the truth."""
        for reading in self._sorted(element.named("TextEquiv"))[:1]:
            if content := reading.child("Unicode") or reading.child("PlainText"):
                return content.text
        return ""

    def _points(self, holder: Element | None) -> Points:
        if holder is None:
            return ()
        # Before 2013, each point was an element.
        old = ((self.number(p, "x") or 0, self.number(p, "y") or 0) for p in holder.named("Point"))
        return self.points(holder, "points") or tuple(old)


class _Alto(_Reader):
    def __init__(self, source: str, root: Element) -> None:
        super().__init__(source)
        described = {e.name: e for part in root.named("Description") for e in part.walk()}
        self._image = _file_name(described["fileName"].text) if "fileName" in described else ""
        unit = described.get("MeasurementUnit")
        name = (unit.text.strip().lower() if unit else "") or "pixel"
        if unit and name not in _UNITS_IN_INCH:
            raise InputError(
                f"{source}:{unit.line}: the unit {name[:40]!r} is none of "
                + ", ".join(_UNITS_IN_INCH)
            )
        self._units_in_inch = _UNITS_IN_INCH[name]

    def page(self, page: Element) -> XmlPage:
        regions = tuple(
            XmlRegion(self.id(block, "ID"), tuple(map(self._line, lines)))
            for block in page.walk()
            if (lines := block.named("TextLine"))
        )
        size = self.size(page, "WIDTH", "HEIGHT")
        return XmlPage(self.source, self._image, size, self._units_in_inch, regions)

    def _line(self, line: Element) -> XmlLine:
        shapes = [shape for holder in line.named("Shape") for shape in holder.named("Polygon")]
        polygon = (self.points(shapes[0], "POINTS") if shapes else ()) or self._corners(line)
        if not polygon and (corners := [p for s in line.named("String") for p in self._corners(s)]):
            xs, ys = zip(*corners, strict=True)
            polygon = (min(xs), min(ys)), (max(xs), max(ys))
        if len(level := self.numbers(line, "BASELINE")) == 1:  # before 4.2 it was a height
            ends = sorted(x for x, _ in polygon)
            baseline = tuple((x, level[0]) for x in ends[:1] + ends[-1:])
        else:
            baseline = self.points(line, "BASELINE")
        # Where no space is marked, as in most files, each string is a word.
        gap = "" if line.named("SP") else " "
        befores = {"String": gap, "SP": " ", "HYP": ""}
        text = "".join(
            befores[part.name] + part.attributes.get("CONTENT", "")
            for part in line.children
            if part.name in befores
        )
        return _line(line, self.id(line, "ID"), text, polygon, baseline)

    def _corners(self, element: Element) -> Points:
        left, top, width, height = (
            self.number(element, name) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT")
        )
        if left is None or top is None or not width or not height:
            return ()
        return (left, top), (left + width, top + height)


def _line(element: Element, name: str, text: str, polygon: Points, baseline: Points) -> XmlLine:
    if len(polygon) == 2:  # opposite corners
        (left, top), (right, bottom) = polygon
        polygon = (left, top), (right, top), (right, bottom), (left, bottom)
    polygon = polygon if len(set(polygon)) > 2 else ()
    baseline = baseline if baseline and baseline[0] != baseline[-1] else ()
    return XmlLine(name, _plain(text), polygon, baseline, element.line)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _file_name(path: str) -> str:
    return re.split(r"[/\\]", path.strip())[-1]
