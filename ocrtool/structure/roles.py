"""What each paragraph is: a heading, a caption, a footnote, a running head or foot."""

import re
from collections.abc import Sequence

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.page import Role
from ocrtool.structure.paragraphs import Passage
from ocrtool.structure.phrases import Phrase, Row, bands, rows_of
from ocrtool.structure.style import Style

_FOLIO = r"(?:\d{1,4}|[ivxl]{1,6})"
_PAGE_NUMBER = re.compile(rf"\W*(?:(?i:page|seite|p\.) ?)?{_FOLIO}(?: ?(?:of|von|/) ?\d+)?\W*")
_SECTION = re.compile(r"\d{1,2}((?:\.\d{1,2})*)\.? \w")
_NOTE = re.compile(r"[*†‡§¹²³⁴⁵⁶⁷⁸⁹]|\(?\d{1,3}\b|\d{1,2}[A-Z]")
_MARGIN = 0.13  # of the page's height
_SHORTEST_PAGE = 35.0  # sizes; less is a cutting, which has no running heads


def running_lines(
    phrases: Sequence[Phrase], page: Array, style: Style
) -> tuple[list[Passage], list[Passage]]:
    """Those at the head and at the foot of the page, whose box is `page`."""
    height = page[3] - page[1]
    if len(phrases) < 4 or height < _SHORTEST_PAGE * min(phrase.size for phrase in phrases):
        return [], []
    ends = []
    for way, edge in ((1, page[1]), (-1, page[3])):
        ordered = sorted(phrases, key=lambda phrase: way * phrase.baseline)
        depths = [way * (p.baseline - p.size / 2 - edge) for p in ordered]
        found: list[Row] = []
        for count in range(1, min(len(ordered), 9)):
            space = depths[count] - depths[count - 1]
            space -= (ordered[count].size + ordered[count - 1].size) / 2
            inner = [
                p for p in ordered[count : count + 8] if abs(p.top - ordered[count].top) < p.size
            ]
            in_table = len(inner) > 1 and any(cues.is_number(p.text) for p in inner)
            least = (4 if in_table else 0.9) * style.size
            if space > least and depths[0] > 1.8 * ordered[0].size:
                rows = rows_of(ordered[:count])
                if _are_running(
                    rows, depths[count - 1] / height, space / style.size, way > 0, style
                ):
                    found = rows
        role: Role = "header" if way > 0 else "footer"
        ends.append(
            [
                Passage([p], "page_number" if _PAGE_NUMBER.fullmatch(p.text) else role)
                for row in found
                for p in row
            ]
        )
    return ends[0], ends[1]


def _are_running(rows: list[Row], depth: float, space: float, at_top: bool, style: Style) -> bool:
    """`depth` is the share of the page up to their far side; `space` parts them from the text."""
    phrases = [phrase for row in rows for phrase in row]
    words = [phrase for phrase in phrases if not _PAGE_NUMBER.fullmatch(phrase.text)]
    if len(rows) > 2 or max(map(len, rows)) > 4 or depth > 1.5 * _MARGIN:
        return False
    if not words:
        return max(phrase.size for phrase in phrases) < 1.6 * style.size
    if depth > _MARGIN or max(phrase.size for phrase in words) > 1.2 * style.size:
        return False
    if not at_top and any(_NOTE.match(p.text) and cues.ends_sentence(p.text) for p in words):
        return False
    if len(rows) > 1 and not all(
        any(_PAGE_NUMBER.fullmatch(p.text) or p.size < 0.9 * style.size for p in row)
        for row in rows
    ):
        return False
    if len(words) < len(phrases):
        return True
    if any(cues.is_caption(p.text) or (_SECTION.match(p.text) and style.is_bold(p)) for p in words):
        return False
    small = all(phrase.size < 0.92 * style.size for phrase in words)
    numbered = any(span.text.isdigit() for p in words for span in (p.spans[0], p.spans[-1]))
    if any(style.is_bold(p) or cues.ends_sentence(p.text) for p in words) and not small:
        return False
    return (small or numbered or len(words) > 1) and space > 2 and depth < 0.8 * _MARGIN


def name_passages(
    passages: Sequence[Passage], pictures: Array, is_last: bool, style: Style
) -> None:
    """Give roles to a column's paragraphs. `is_last` says that no text stands beneath it."""
    for index, passage in enumerate(passages):
        if passage.role == "code":
            continue
        if cues.is_caption(passage.text) and len(passage.lines) < 8:
            passage.role = "caption"
        elif _is_heading(passage, passages[index + 1 : index + 2], style):
            passage.role = "heading"
        elif passage.role == "paragraph" and _is_under_picture(passage, pictures, style):
            passage.role = "caption"
    small = len(passages)
    while is_last and small and passages[small - 1].size < 0.91 * style.size:
        small -= 1
    notes = [i for i in range(small, len(passages)) if i and _NOTE.match(passages[i].text)]
    for passage in passages[notes[0] :] if notes else ():
        passage.role = "footnote"


def _is_heading(passage: Passage, following: Sequence[Passage], style: Style) -> bool:
    text, lines, scale = passage.text, passage.lines, passage.size / style.size
    letters = sum(map(str.isalpha, text[:200]))
    if (
        len(lines) > (4 if scale > 1.4 else 2)
        or len(text) > 140
        or letters < max(0.5 * len(text), 2)
    ):
        return False
    if (cues.starts_small(text) and scale < 1.4) or text[-1] in ",;":
        return False
    if passage.role == "list_item" and not text[0].isalnum():
        return False
    confidence = [word.confidence for p in lines for piece in p.pieces for word in piece.line.words]
    if sum(confidence) < 60 * len(confidence):
        return False
    is_sentence = text[-1] in ".。" and not text.isupper()
    if scale > 1.18:
        return not is_sentence or len(text) < 40 or scale > 1.5
    if is_sentence or scale < 0.85 or not following:
        return False
    if all(map(style.is_bold, lines)):
        return True
    numbered = (section := _SECTION.match(text)) is not None and bool(section[1])
    before_prose = len(following[0].lines) > 1 and not following[0].text.isupper()
    return before_prose and passage.role == "paragraph" and (numbered or text.isupper())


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
