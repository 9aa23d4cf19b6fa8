"""A PAGE or ALTO file whose lines get other text. All else in it keeps its very bytes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

from rapidfuzz.distance import Levenshtein

from ocrtool.editor.text_file import check_text, exact_encoding
from ocrtool.formats.xml_lines import XmlLine, parse_xml_pages
from ocrtool.formats.xmltree import Element, parse_xml
from ocrtool.support.files import read_bytes

# Run only over a file that has been parsed, and so is well formed.
_MARKUP = re.compile(
    r"<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<!DOCTYPE[^>]*>"
    r"""|<(?P<closing>/?)(?P<name>[^\s/>]+)(?:[^>"']|"[^"]*"|'[^']*')*>""",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""\s([^\s=]+)\s*=\s*("[^"]*"|'[^']*')""")
_NOT_UNICODE = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)""", re.IGNORECASE)
_AFTER_TEXT = ("TextStyle", "UserDefined", "Labels")  # in PAGE, these follow a line's <TextEquiv>


class _Span(NamedTuple):
    """Where an element is in the text of the file."""

    name: str  # with its prefix
    start: int
    inner: int  # the end of its start tag
    closing: int | None = None  # the start of its end tag; None for <Name/>


class _Splice(NamedTuple):
    start: int
    end: int
    text: str


class XmlFile:
    """As it was when it was opened. The id of a row is its line's place in reading order."""

    def __init__(self, path: Path) -> None:
        self.path, data = path, read_bytes(path)
        self.data: bytes | None = data
        self.pages = parse_xml_pages(data, str(path))
        # Latin-1 passes any bytes through, and new letters are then written as references.
        self._encoding = exact_encoding(data)
        if self._encoding == "utf-8" and _NOT_UNICODE.match(data):
            self._encoding = "latin-1"
        self._text = data.decode(self._encoding)
        spans = _spans_of(self._text)
        # Ids may be missing or repeated, so in a copy each <TextLine> begins a line of its own,
        # whose number then tells which element a line of text is.
        starts = (span.start for span in spans if span.name.rpartition(":")[2] == "TextLine")
        parts = (self._text[start:end] for start, end in pairwise([0, *starts, None]))
        copy = " \n".join(parts).encode(self._encoding)
        root = parse_xml(copy, str(path))
        self._is_alto = root.name == "alto"
        self._spans = dict(zip(root.walk(), spans, strict=True))
        self._parents = {
            line: parent for parent in root.walk() for line in parent.named("TextLine")
        }
        elements = {element.line: element for element in self._parents}
        self._regions: list[list[tuple[XmlLine, Element]]] = [
            [(line, elements[line.number]) for line in region.lines]
            for page in parse_xml_pages(copy, str(path))
            for region in page.regions
        ]

    def check(self, value: str) -> None:
        check_text(value)

    def content(self, rows: Iterable[tuple[str, str | None]]) -> bytes:
        """A row without a value is a line without text. It keeps its element and its outline."""
        values, count = dict(rows), 0
        splices: list[_Splice] = []
        for region in self._regions:
            texts = [values[str(count + n)] or "" for n in range(1, len(region) + 1)]
            count += len(region)
            if texts != [line.text for line, _ in region]:
                splices += self._region(region, texts)
        parts: list[str] = []
        end = 0
        for splice in sorted(splices):
            parts += self._text[end : splice.start], splice.text
            end = splice.end
        return "".join([*parts, self._text[end:]]).encode(self._encoding)

    def _region(
        self, region: Sequence[tuple[XmlLine, Element]], texts: Sequence[str]
    ) -> Iterator[_Splice]:
        pairs = list(zip(region, texts, strict=True))
        if self._is_alto:
            for (line, element), text in pairs:
                yield from self._alto_line(element, text) if text != line.text else ()
            return
        # If only the region has the text, then giving one line its own would hide the others'.
        is_inherited = not any(
            _text_of(part).strip() for _, line in region for part in (line, *line.named("Word"))
        )
        for (line, element), text in pairs:
            if text != line.text or (is_inherited and text):
                yield from self._page_line(element, text)
        holder = self._parents[region[0][1]]
        old = [" ".join(text.split()) for text in _text_of(holder).strip().split("\n")]
        own = [line.text for line, _ in region]
        if len(old) == len(own) or (any(old) and old == list(filter(None, own))):
            newline = "\r\n" if "\r\n" in self._text else "\n"
            yield from (
                self._page_text(holder, newline.join(filter(None, texts))) if any(old) else ()
            )

    def _page_line(self, line: Element, text: str) -> Iterator[_Splice]:
        yield from self._page_text(line, text)
        words = line.named("Word")
        if any(old := [_text_of(word) for word in words]):
            for word, before, after in zip(words, old, _shared_out(text, old), strict=True):
                yield from self._page_text(word, after) if after != before else ()

    def _page_text(self, element: Element, text: str) -> Iterator[_Splice]:
        prefix, text = self._prefix(element), self._escaped(text)
        unicode = f"<{prefix}Unicode>{text}</{prefix}Unicode>"
        if not (reading := _first_reading(element)):
            later = next((child for child in element.children if child.name in _AFTER_TEXT), None)
            yield self._added(element, f"<{prefix}TextEquiv>{unicode}</{prefix}TextEquiv>", later)
        elif not (holder := reading.child("Unicode") or reading.child("PlainText")):
            yield self._added(reading, unicode)
        elif (span := self._spans[holder]).closing is None:
            yield self._added(holder, text)
        else:
            yield _Splice(span.inner, span.closing, text)

    def _alto_line(self, line: Element, text: str) -> Iterator[_Splice]:
        """The words are shared out among the <String>s, which all keep their places."""
        words = _alto_words(line)
        if not words:
            string = f'<{self._prefix(line)}String CONTENT="{self._escaped(text)}"/>'
            yield self._added(line, string)
            return
        old = ["".join(part.attributes.get("CONTENT", "") for part in word) for word in words]
        for word, before, after in zip(words, old, _shared_out(text, old), strict=True):
            if after != before:
                first, *rest = word
                hyphen = rest[-1].attributes.get("CONTENT", "") if rest else ""
                if hyphen and rest[-1].name == "HYP" and after.endswith(hyphen):
                    after, rest = after.removesuffix(hyphen), rest[:-1]
                yield self._with_content(first, after)
                yield from (self._with_content(part, "") for part in rest)

    def _with_content(self, element: Element, text: str) -> _Splice:
        span, text = self._spans[element], self._escaped(text)
        for found in _ATTRIBUTE.finditer(self._text, span.start, span.inner):
            if found[1] == "CONTENT":
                return _Splice(found.start(2), found.end(2), f'"{text}"')
        end = span.start + 1 + len(span.name)
        return _Splice(end, end, f' CONTENT="{text}"')

    def _added(self, parent: Element, markup: str, before: Element | None = None) -> _Splice:
        span = self._spans[parent]
        if span.closing is None:
            return _Splice(span.inner - 2, span.inner, f">{markup}</{span.name}>")
        place = self._spans[before].start if before else span.closing
        return _Splice(place, place, markup)

    def _prefix(self, element: Element) -> str:
        return "".join(self._spans[element].name.rpartition(":")[:2])

    def _escaped(self, text: str) -> str:
        text = escape(text, {'"': "&quot;"})
        is_narrow = self._encoding == "latin-1"
        return text.encode("ascii", "xmlcharrefreplace").decode() if is_narrow else text


def _spans_of(text: str) -> list[_Span]:
    """In the order in which the elements begin."""
    spans: list[_Span] = []
    unclosed: list[int] = []
    for tag in _MARKUP.finditer(text):
        if tag["closing"]:
            index = unclosed.pop()
            spans[index] = spans[index]._replace(closing=tag.start())
        elif tag["name"]:
            if not tag[0].endswith("/>"):
                unclosed.append(len(spans))
            spans.append(_Span(tag["name"], *tag.span()))
    return spans


def _first_reading(element: Element) -> Element | None:
    """The <TextEquiv> that counts: of several, the one with the lowest index."""
    readings = element.named("TextEquiv")
    try:
        return min(readings, key=lambda reading: float(reading.attributes["index"]), default=None)
    except (KeyError, ValueError):
        return readings[0]


def _text_of(element: Element) -> str:
    reading = _first_reading(element)
    holder = reading and (reading.child("Unicode") or reading.child("PlainText"))
    return holder.text if holder else ""


def _alto_words(line: Element) -> list[list[Element]]:
    """The <String>s and <HYP>s between spaces. Where none is marked, each string is a word."""
    words: list[list[Element]] = [[]]
    marks_spaces = bool(line.named("SP"))
    for part in line.children:
        if part.name == "SP" or (part.name == "String" and not marks_spaces):
            words.append([])
        if part.name in ("String", "HYP"):
            words[-1].append(part)
    return [word for word in words if word]


def _shared_out(text: str, old: Sequence[str]) -> list[str]:
    """A text for each element that had one of `old`. A word more goes with the word before it."""
    owners = [index for index, own in enumerate(old) for _ in own.split()] or [0]
    before, after = " ".join(old).split(), text.split()
    shares: list[list[str]] = [[] for _ in old]
    for run in Levenshtein.opcodes(before, after):
        for place, word in enumerate(after[run.dest_start : run.dest_end], run.src_start):
            shares[owners[max(run.src_start - 1, 0) if run.tag == "insert" else place]].append(word)
    return [" ".join(share) for share in shares]
