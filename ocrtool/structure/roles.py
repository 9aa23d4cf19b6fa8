"""What each paragraph is: a caption, a footnote, a running head or foot; and its level."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.page import Role
from ocrtool.structure.paragraphs import Passage
from ocrtool.structure.phrases import Phrase, Row, bands, rows_of
from ocrtool.structure.pixels import Rules
from ocrtool.structure.style import Style

_FOLIO = r"(?:\d{1,4}|[ivxl]{1,6})"
_PAGE_NUMBER = re.compile(rf"\W*(?:(?i:page|seite|p\.) ?)?{_FOLIO}(?: ?(?:of|von|/) ?\d+)?\W*")
_SECTION = re.compile(r"\d{1,2}((?:\.\d{1,2})*)\.? \w")
_NOTE = re.compile(r"[*†‡§¹²³⁴⁵⁶⁷⁸⁹]|\(?\d{1,3}\b|\d{1,2}[A-Z]")
_LONGEST_VALUE = 12  # characters
_MARGIN = 0.13  # of the page's height
_SHORTEST_PAGE = 35.0  # sizes; less is a cutting, which has no running heads


class Surroundings(NamedTuple):
    pictures: Array
    rules: Rules
    is_last: bool  # no text stands beneath


def running_lines(
    phrases: Sequence[Phrase], page: Array, style: Style
) -> tuple[list[Passage], list[Passage]]:
    """Those at the head and at the foot of the page, whose box is `page`."""
    height = page[3] - page[1]
    if len(phrases) < 4 or height < _SHORTEST_PAGE * min(phrase.size for phrase in phrases):
        return [], []
    if not any(
        max(len(s.text) for s in p.spans) > 1 and len(p.text) > _LONGEST_VALUE for p in phrases
    ):
        return [], []  # a column of values, a grid or a table, up to the edge
    foot = _at_edge(phrases, lambda p: page[3] - p.baseline, height, False, style)
    numbered = any(_PAGE_NUMBER.fullmatch(phrase.text) for phrase in foot)
    head = _at_edge(phrases, lambda p: p.top - page[1], height, numbered, style)

    def named(phrase: Phrase, role: Role) -> Passage:
        return Passage([phrase], "page_number" if _PAGE_NUMBER.fullmatch(phrase.text) else role)

    return [named(p, "header") for p in head], [named(p, "footer") for p in foot]


def _at_edge(
    phrases: Sequence[Phrase],
    depth: Callable[[Phrase], float],
    height: float,
    numbered: bool,
    style: Style,
) -> list[Phrase]:
    """`depth` is a phrase's distance from the edge. `numbered` says that the page is."""
    ordered = sorted(phrases, key=depth)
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
    return [phrase for row in found for phrase in row]


def _are_running(rows: list[Row], depth: float, space: float, runs_on: bool, style: Style) -> bool:
    """`depth` is the share of the page up to their far side; `space` parts them from the text.

    `runs_on` says that the page seems to continue another, so that a title here is a running one.
    """
    phrases = [phrase for row in rows for phrase in row]
    words = [phrase for phrase in phrases if not _PAGE_NUMBER.fullmatch(phrase.text)]
    if len(rows) > 2 or max(map(len, rows)) > 4:
        return False
    if not words:
        return max(phrase.size for phrase in phrases) < 1.6 * style.size
    largest = (1.6 if len(rows) == 1 and len(words) < len(phrases) else 1.2) * style.size
    if depth > _MARGIN or max(phrase.size for phrase in words) > largest:
        return False
    if any(cues.is_caption(p.text) or (_NOTE.match(p.text) and p.text[-1] == ".") for p in words):
        return False
    if len(rows) > 1 and not all(
        any(p not in words or p.size < 0.9 * style.size for p in row) for row in rows
    ):
        return False
    numbered = any(span.text.isdigit() for p in words for span in (p.spans[0], p.spans[-1]))
    if len(words) < len(phrases) or (numbered and space > 4.5):
        return True
    small = all(phrase.size < 0.92 * style.size for phrase in words)
    if not small and any(map(style.is_bold, words)):
        return False
    if runs_on and all(phrase.text.isupper() for phrase in words):
        return True
    if not small and any(cues.ends_sentence(phrase.text) for phrase in words):
        return False
    return (small or numbered or len(words) > 1) and space > 2 and depth < 0.8 * _MARGIN


def name_passages(passages: Sequence[Passage], around: Surroundings, style: Style) -> None:
    """Give roles to paragraphs that follow each other in a column."""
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
        ruled_off = around.rules.part(above.lines[-1], passage.lines[0])
        if passage.role == "heading":
            continue
        if is_marked or ruled_off or above.role == "footnote":
            passage.role = "footnote"


def _is_under_picture(passage: Passage, pictures: Array, style: Style) -> bool:
    if not len(pictures) or len(passage.lines) > 4:
        return False
    box = bx.around(bands(passage.lines))
    gaps = (box.top - pictures[:, 3]) / passage.size
    within = bx.shared(pictures, bands(passage.lines[:1]), 0) > 0.9 * passage.lines[0].width
    large = bx.heights(pictures) > 8 * style.size
    modest = len(passage.lines) == 1 or passage.size < 0.95 * style.size
    return modest and bool((within & large & (gaps > -0.5) & (gaps < 2.5)).any())


def set_levels(passages: Sequence[Passage], style: Style) -> None:
    """Of headings by their size and numbering, and of list items by their indents."""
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
