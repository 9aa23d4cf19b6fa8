"""From a file's characters to words and lines, with their measures."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ocrtool.engines.interface import boxes_of, glyphs_of
from ocrtool.image.content import GAP, SPACE, PdfCharacters
from ocrtool.language.direction import in_reading_order, is_right_to_left, is_unspaced
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import ink_runs
from ocrtool.layout.boxes import Array
from ocrtool.page import Box, Glyph, Line, Word
from ocrtool.support.arrays import Flags

_TALL = re.compile(r"[A-PR-Z0-9bdhklА-ГЕ-ХЧШЪ-Я\u3400-\u9fff\uac00-\ud7a3]")
_SHORT = re.compile(r"[acemnorsuvwxzавгежзик-пстхчш]")
_CAPITAL, _X_HEIGHT = 0.7, 0.48  # ems, where no letter tells
# In heights of capitals:
_WORD_GAP = 1.0  # parts words though the file has no space there
_LEAST_SPACE = 0.25
_LETTER_GAP = 0.4
_LINE_GAP = 2.0  # a line ends there; `structure` joins what belongs together
_SAME_LINE = 0.75  # a superscript is raised by less
_LEADER = re.compile(r"[.·․…]{5,}")
_COMBINING = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328"
_ACCENTS = dict(zip("`´ˆ˜¯˘˙¨˚˝ˇ¸˛", _COMBINING, strict=True))
_SHAPED = re.compile(r"[\ufb00-\ufdff\ufe70-\ufefc\u2f00-\u2fdf]")  # ligatures, forms, radicals


class CharacterLayout:
    """Groups characters into words and lines. `starts` and `ends` run along the baseline."""

    def __init__(self, content: PdfCharacters) -> None:
        self.content = content = _from_left_to_right(_with_whole_clusters(content))
        boxes = content.boxes
        self.angles = np.array([run.angle for run in content.runs])[content.run_of]
        self.origins, downward = content.origins.copy(), _in_columns(content)
        self.capitals, self.x_heights = self._heights()
        self.angles[downward] += math.pi / 2
        self.origins[downward, 0] = (bx.centres(boxes)[0] - self.capitals / 2)[downward]
        cos, sin = np.cos(self.angles), np.sin(self.angles)
        x, y = bx.centres(boxes)
        half = (abs(cos) * bx.widths(boxes) + abs(sin) * bx.heights(boxes)) / 2
        self.starts, self.ends = x * cos + y * sin - half, x * cos + y * sin + half
        self.levels = self.origins[:, 1] * cos - self.origins[:, 0] * sin
        self.opens_line, opens_word = self._breaks()
        self.edges = np.append(np.flatnonzero(opens_word), len(boxes))  # of the words
        self.word_of = np.cumsum(opens_word) - 1

    def _heights(self) -> tuple[Array, Array]:
        """The cap height and x-height of each character's font, from the glyph boxes."""
        content, (x, y) = self.content, self.origins.T
        left, top, right, bottom = content.boxes.T
        quarters = self.angles / (math.pi / 2)
        turns = np.rint(quarters).astype(np.intp) % 4
        rises = np.choose(turns, [y - top, right - x, bottom - y, x - left])
        ems = np.array([run.em for run in content.runs]).clip(0.01)[content.run_of]
        faces = np.array([run.face for run in content.runs])[content.run_of]
        kinds = {t: 1 if _TALL.match(t) else 2 * bool(_SHORT.match(t)) for t in set(content.texts)}
        kind = np.array([kinds[text] for text in content.texts])
        kind[(abs(quarters - np.rint(quarters)) > 0.03) | (rises <= 0)] = 0
        shares = np.empty((2, len(ems)))
        for own in bx.groups(faces, faces.max() + 1):
            tall, short = (own[kind[own] == wanted] for wanted in (1, 2))
            capital, small = (bx.median(rises[i] / ems[i]) if len(i) else 0 for i in (tall, short))
            usual = max(_CAPITAL, np.max(rises[own] / ems[own], initial=0) / 3)
            capital = capital or small * _CAPITAL / _X_HEIGHT or usual
            shares[:, own] = [[capital], [min(small or capital * _X_HEIGHT / _CAPITAL, capital)]]
        capitals, x_heights = (shares * ems).clip(1)
        return capitals, x_heights

    def _breaks(self) -> tuple[Flags, Flags]:
        """Which characters open a line, and which a word."""
        texts, separators = self.content.texts, self.content.separators[1:]
        size = np.maximum(self.capitals[1:], self.capitals[:-1])
        gaps = (self.starts[1:] - self.ends[:-1]) / size
        opens_line = (
            (abs(np.diff(self.angles)) > 0.03) | (gaps > _LINE_GAP) | (gaps < -2 * _LINE_GAP)
        )
        opens_line |= abs(np.diff(self.levels)) > _SAME_LINE * size
        wide = np.array([is_unspaced(text) for text in texts])  # their marks fill a square too
        joining = np.array([text >= "\u0590" and text[0].isalpha() for text in texts]) | _are_marks(
            texts
        )
        least = np.where((separators == GAP) & ~joining[1:] & ~joining[:-1], -np.inf, _LEAST_SPACE)
        least[separators == 0] = _WORD_GAP
        least[wide[1:] & wide[:-1]] = _LINE_GAP
        opens_word = opens_line | (separators == SPACE) | (gaps > least)
        # A raised number that opens a line marks a footnote, and is no part of its first word.
        digits = np.array([text.isdigit() for text in texts[:-1]], np.bool_)
        firsts = np.r_[True, opens_line][:-1] & digits
        marks = firsts | (digits & np.r_[False, firsts][:-1])
        opens_word |= marks & (np.diff(self.levels) > _LEAST_SPACE * size)
        # Single letters in a row are a word in spaced type, if they stand closer than words do.
        single = (
            opens_word & np.r_[opens_word[1:], True] & np.array([t.isalpha() for t in texts[1:]])
        )
        close = (separators == GAP) & (gaps < (_WORD_GAP if SPACE in separators else _LETTER_GAP))
        spaced = single & np.r_[True, single[:-1]] & close & ~opens_line
        for _, start, end in ink_runs(spaced[None]).tolist() if spaced.any() else ():
            if end - start > 1:
                opens_word[start:end] = gaps[start:end] > 1.6 * bx.median(gaps[start:end])
        return np.r_[True, opens_line], np.r_[True, opens_word]

    def text(self, word: int) -> str:
        return "".join(self.content.texts[self.edges[word] : self.edges[word + 1]])

    def lines(self, trusted: Flags) -> Iterator[Line]:
        """The lines of the `trusted` words. Dot leaders are left out, as when pixels are read."""
        content, edges = self.content, self.edges.tolist()
        height, width = content.shown.shape
        boxes = np.rint(_ligatures_parted(content.boxes, self.angles)).astype(np.int32)
        boxes = boxes.clip(0, (width - 1, height - 1, width, height))
        boxes[:, 2:] = np.maximum(boxes[:, 2:], boxes[:, :2] + 1)
        count, run_of = len(boxes), content.run_of.tolist()
        glyphs = glyphs_of(count, content.texts, boxes_of(boxes), [100.0] * count, [()] * count)
        kept = trusted[self.word_of] & ~self._leaders()
        opens_line = self.opens_line | np.r_[True, ~kept[:-1]]
        starts = np.flatnonzero(opens_line & kept).tolist()
        stops = np.flatnonzero(np.r_[opens_line[1:] | ~kept[1:], True] & kept).tolist()
        for start, last in zip(starts, stops, strict=True):
            inner = edges[self.word_of[start] + 1 : self.word_of[last] + 1]
            words = (
                Word(
                    _composed(glyphs[a:b]), 100.0, font=content.runs[run_of[(a + b - 1) // 2]].font
                )
                for a, b in pairwise([start, *inner, last + 1])
            )
            yield self._line(in_reading_order(list(words)), slice(start, last + 1))

    def _leaders(self) -> Flags:
        leaders = np.zeros(len(self.levels), np.bool_)
        for dots in _LEADER.finditer("".join(text[0] for text in self.content.texts)):
            cuts = np.flatnonzero(self.opens_line[dots.start() : dots.end()]) + dots.start()
            for start, end in pairwise([dots.start(), *cuts.tolist(), dots.end()]):
                leaders[start:end] = end - start >= 5
        return leaders

    def _line(self, words: tuple[Word, ...], own: slice) -> Line:
        capitals = self.capitals[own]
        main = own.start + int(np.argsort(capitals)[len(capitals) // 2])
        cos, sin = math.cos(self.angles[main]), math.sin(self.angles[main])
        level = bx.median(self.levels[own])
        start, end = (
            (along * cos - level * sin, along * sin + level * cos)
            for along in (float(self.starts[own].min()), float(self.ends[own].max()))
        )
        capital = float(self.capitals[main])
        return Line(words, (start, end), float(self.x_heights[main]), capital, 0.3 * capital)


def _are_marks(texts: Sequence[str]) -> Flags:
    marks = {text for text in set(texts) if unicodedata.category(text[0])[0] == "M"}
    return np.array([text in marks for text in texts])


def _with_whole_clusters(content: PdfCharacters) -> PdfCharacters:
    """The box of an Indic syllable may lack its vowel sign. It takes in the ink that follows it."""
    boxes = content.boxes.copy()
    for last in np.flatnonzero(_are_marks(content.texts) & np.r_[content.separators[1:] > 0, True]):
        _, top, right, bottom = np.rint(boxes[last]).clip(0).astype(int).tolist()
        run = content.runs[content.run_of[last]]
        area = np.s_[top:bottom, right : right + int(run.em / 2) * (run.angle == 0)]
        inked = (content.shown[area] != content.ground[area]).any(axis=0)
        boxes[last, 2] += np.argmin(np.r_[inked, False])
    return content._replace(boxes=boxes)


def _from_left_to_right(content: PdfCharacters) -> PdfCharacters:
    """With each line that has right-to-left text in the order in which it is seen.

    Files differ in the order that they keep, and PDFium does not always undo it.
    """
    if not is_right_to_left("".join(content.texts)):
        return content
    ems, angles = np.array([(run.em, run.angle) for run in content.runs])[content.run_of].T
    x, y = bx.centres(content.boxes)
    along = x * np.cos(angles) + y * np.sin(angles)
    levels = content.origins[:, 1] * np.cos(angles) - content.origins[:, 0] * np.sin(angles)
    opens_line = np.r_[True, abs(np.diff(levels)) > 0.7 * ems[1:]]
    words = np.cumsum(opens_line | (content.separators == SPACE) | (content.separators == GAP)) - 1
    middles = (np.bincount(words, along) / np.bincount(words))[words]
    order, separators = np.arange(len(words)), content.separators.copy()
    for start, end in pairwise([*np.flatnonzero(opens_line).tolist(), len(words)]):
        if is_right_to_left("".join(content.texts[start:end])):
            own = start + np.lexsort((along[start:end], middles[start:end]))
            order[start:end] = own
            separators[start:end] = GAP * (np.diff(words[own], prepend=-1) != 0)
    texts = [content.texts[index] for index in order.tolist()]
    boxes, origins, run_of = content.boxes[order], content.origins[order], content.run_of[order]
    return content._replace(
        texts=texts, boxes=boxes, origins=origins, separators=separators, run_of=run_of
    )


def _in_columns(content: PdfCharacters) -> Flags:
    """Characters of vertical writing: upright, and each beneath the one before."""
    wide = np.array([is_unspaced(text) for text in content.texts])
    ems, angles = np.array([(run.em, run.angle) for run in content.runs])[content.run_of].T
    x, y = np.diff(content.origins, axis=0).T
    steps = (
        wide[1:] & wide[:-1] & (abs(x) < 0.3 * ems[1:]) & (abs(y / ems[1:].clip(0.01) - 1) < 0.8)
    )
    steps &= abs(angles[1:]) < 0.03
    downward: Flags = np.r_[False, steps] | np.r_[steps, False]
    return downward


def _ligatures_parted(boxes: Array, angles: Array) -> Array:
    """The letters of a ligature come with one box. Each gets its share."""
    same = np.r_[False, (boxes[1:] == boxes[:-1]).all(axis=1) & (angles[1:] == 0)]
    first = np.flatnonzero(~same)
    group = np.cumsum(~same) - 1
    share = bx.widths(boxes) / np.diff(np.r_[first, len(boxes)])[group]
    parted = boxes.copy()
    parted[:, 0] += share * (np.arange(len(boxes)) - first[group])
    parted[:, 2] = parted[:, 0] + share
    return parted


def _composed(glyphs: Sequence[Glyph]) -> tuple[Glyph, ...]:
    """An accent that is drawn by itself joins its letter, and shaped forms become letters."""
    if "".join([glyph.text for glyph in glyphs]).isascii():
        return tuple(glyphs)
    result = list(glyphs)
    for accent in [glyph for glyph in glyphs if glyph.text in _ACCENTS]:
        place, middle = result.index(accent), (accent.box.left + accent.box.right) / 2
        for other in (place + 1, place - 1):
            letter = result[other] if 0 <= other < len(result) else accent
            if (
                letter.text[0].isalpha()
                and letter.text not in _ACCENTS
                and letter.box.left <= middle <= letter.box.right
            ):
                text = unicodedata.normalize(
                    "NFC", letter.text.replace("ı", "i") + _ACCENTS[accent.text]
                )
                result[other] = Glyph(text, Box.around([letter.box, accent.box]), 100.0)
                del result[place]
                break
    return tuple(
        Glyph(_plain(glyph.text), glyph.box, 100.0) if glyph.text >= "\xad" else glyph
        for glyph in result
    )


def _plain(text: str) -> str:
    if _SHAPED.match(text):
        return unicodedata.normalize("NFKC", text).replace(" ", "") or text
    return "-" if text == "\xad" else text  # a soft hyphen that shows is a hyphen
