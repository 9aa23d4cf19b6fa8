"""Finding captions, footnotes, page headers and footers, and the levels of headings and lists."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.page import Role
from ocrtool.structure.chunks import Chunk, Row, rows_of, text_boxes
from ocrtool.structure.paragraphs import Passage
from ocrtool.structure.pixels import Rules
from ocrtool.structure.style import PageStyle

_FOLIO = r"(?:\d{1,4}|[ivxl]{1,6})"
_PAGE_NUMBER = re.compile(rf"\W*(?:(?i:page|seite|p\.) ?)?{_FOLIO}(?: ?(?:of|von|/) ?\d+)?\W*")
_SECTION = re.compile(r"\d{1,2}((?:\.\d{1,2})*)\.? \w")
_NOTE = re.compile(r"[*†‡§¹²³⁴⁵⁶⁷⁸⁹]|\(?\d{1,3}\b|\d{1,2}[A-Z]")
_LONGEST_VALUE = 12  # characters
_MARGIN = 0.13  # of the page's height
_SHORTEST_PAGE = 35.0  # sizes; less is a cutting, which has no running heads


class Surroundings(NamedTuple):
    """What lies around a run of paragraphs, for telling captions and footnotes."""

    pictures: Array
    rules: Rules
    is_last: bool  # no text stands beneath


def headers_and_footers(
    chunks: Sequence[Chunk], page: Array, style: PageStyle
) -> tuple[list[Passage], list[Passage]]:
    """The page's header and its footer, each with any page number. `page` is the page's box."""
    height = page[3] - page[1]
    if len(chunks) < 4 or height < _SHORTEST_PAGE * min(chunk.size for chunk in chunks):
        return [], []
    if not any(
        max(len(s.text) for s in p.spans) > 1 and len(p.text) > _LONGEST_VALUE for p in chunks
    ):
        return [], []  # a column of values, a grid or a table, up to the edge
    foot = _at_edge(chunks, lambda p: page[3] - p.baseline, height, False, style)
    numbered = any(_PAGE_NUMBER.fullmatch(chunk.text) for chunk in foot)
    head = _at_edge(chunks, lambda p: p.top - page[1], height, numbered, style)

    def named(chunk: Chunk, role: Role) -> Passage:
        return Passage([chunk], "page_number" if _PAGE_NUMBER.fullmatch(chunk.text) else role)

    return [named(p, "header") for p in head], [named(p, "footer") for p in foot]


def _at_edge(
    chunks: Sequence[Chunk],
    depth: Callable[[Chunk], float],
    height: float,
    numbered: bool,
    style: PageStyle,
) -> list[Chunk]:
    """The chunks of the header or footer at one edge of the page.

    `depth` gives a chunk's distance from that edge. `numbered` says that a page number was found.
    """
    ordered = sorted(chunks, key=depth)
    found: list[Row] = []
    if depth(ordered[0]) < 1.3 * ordered[0].size:
        return []  # the image was cut out of a page
    for count, (last, following) in enumerate(pairwise(ordered[:9]), 1):
        reach = depth(last) + last.size
        if reach > 1.5 * _MARGIN * height:
            break
        space = (depth(following) - reach) / style.size
        inner = [p for p in ordered[count : count + 8] if abs(p.top - following.top) < p.size]
        in_table = count > 1 and len(inner) > 1 and any(cues.is_number(p.text) for p in inner)
        if space > (4 if in_table else 1.2):
            rows = rows_of(ordered[:count])
            runs_on = following.top > last.top and (numbered or cues.starts_small(following.text))
            if _are_running(rows, reach / height, space, runs_on, style):
                found = rows
    return [chunk for row in found for chunk in row]


def _are_running(
    rows: list[Row], depth: float, space: float, runs_on: bool, style: PageStyle
) -> bool:
    """Whether rows at the page's edge are a header or footer.

    `depth` is their far side's distance from the edge, as a share of the page. `space` is the gap
    between them and the text, in sizes. `runs_on` says that the page seems to continue another, so
    that a title here is a running one.
    """
    chunks = [chunk for row in rows for chunk in row]
    words = [chunk for chunk in chunks if not _PAGE_NUMBER.fullmatch(chunk.text)]
    if len(rows) > 2 or max(map(len, rows)) > 4:
        return False
    if not words:
        return max(chunk.size for chunk in chunks) < 1.6 * style.size
    largest = (1.6 if len(rows) == 1 and len(words) < len(chunks) else 1.2) * style.size
    if depth > _MARGIN or max(chunk.size for chunk in words) > largest:
        return False
    if any(cues.is_caption(p.text) or (_NOTE.match(p.text) and p.text[-1] == ".") for p in words):
        return False
    if len(rows) > 1 and not all(
        any(p not in words or p.size < 0.9 * style.size for p in row) for row in rows
    ):
        return False
    numbered = any(span.text.isdigit() for p in words for span in (p.spans[0], p.spans[-1]))
    if len(words) < len(chunks) or (numbered and space > 4.5):
        return True
    small = all(chunk.size < 0.92 * style.size for chunk in words)
    if not small and any(map(style.is_bold, words)):
        return False
    if runs_on and all(chunk.text.isupper() for chunk in words):
        return True
    if not small and any(cues.ends_sentence(chunk.text) for chunk in words):
        return False
    return (small or numbered or len(words) > 1) and space > 2 and depth < 0.8 * _MARGIN


def mark_captions_and_footnotes(
    passages: Sequence[Passage], around: Surroundings, style: PageStyle
) -> None:
    """Set those two roles among paragraphs that follow each other in a column."""
    for passage in passages:
        if passage.role == "code":
            continue
        if (cues.is_caption(passage.text) and len(passage.lines) < 8) or (
            passage.role == "paragraph" and _is_under_picture(passage, around.pictures, style)
        ):
            passage.role = "caption"
    small = len(passages)
    while around.is_last and small > 1 and passages[small - 1].size < 0.91 * style.size:
        small -= 1
    for index in range(small, len(passages)):
        above, passage = passages[index - 1], passages[index]
        is_marked = _NOTE.match(passage.text) and not above.text.endswith(":") and index == small
        ruled_off = around.rules.separates(above.lines[-1], passage.lines[0])
        if passage.role == "heading":
            continue
        if is_marked or ruled_off or above.role == "footnote":
            passage.role = "footnote"


def _is_under_picture(passage: Passage, pictures: Array, style: PageStyle) -> bool:
    if not len(pictures) or len(passage.lines) > 4:
        return False
    box = bx.around(text_boxes(passage.lines))
    gaps = (box.top - pictures[:, 3]) / passage.size
    within = bx.overlap(pictures, text_boxes(passage.lines[:1]), 0) > 0.9 * passage.lines[0].width
    large = bx.heights(pictures) > 8 * style.size
    modest = len(passage.lines) == 1 or passage.size < 0.95 * style.size
    return modest and bool((within & large & (gaps > -0.5) & (gaps < 2.5)).any())


def set_levels(passages: Sequence[Passage], style: PageStyle) -> None:
    """Set headings' levels by their size and numbering, and list items' by their indents."""
    headings = sorted((p for p in passages if p.role == "heading"), key=lambda p: -p.size)
    level, size = 0, float("inf")
    for heading in headings:
        if heading.size < 0.9 * size:
            level, size = max(level + 1, 1 + (heading.size < 1.4 * style.size)), heading.size
        section = _SECTION.match(heading.text)
        heading.level = min(
            max(level, section[1].count(".") + 2 if section and section[1] else 0), 6
        )
    indents: list[float] = []
    previous = None
    for passage in passages:
        line = passage.lines[0]
        if passage.role != "list_item" or (previous and line.top < previous.top):
            indents.clear()
        if passage.role == "list_item":
            indents = [x for x in indents if x < passage.indent - line.size] + [passage.indent]
            passage.level = len(indents)
        previous = line
