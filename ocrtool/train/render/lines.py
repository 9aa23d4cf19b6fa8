"""Sets a line of text in type, with the habits of printers, typists, tills and sign writers."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import cv2
import numpy as np
import regex

from ocrtool.language.bidi import levels_of, visual_order
from ocrtool.language.direction import is_right_to_left
from ocrtool.support.arrays import Bytes
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.glyph_cache import SIZE, Bitmap, GlyphCache, Placed, Proportions, pasted
from ocrtool.train.render.randomness import Randomness

# Scripts that join or stack their letters are drawn a word at a time.
JOINED = regex.compile(r"[\p{jt=D}\p{jt=R}\p{InSC=Consonant}\p{InSC=Vowel_Independent}]")
_WORD = rf"{JOINED.pattern}[\p{{L}}\p{{M}}\u200c\u200d]*"
_PIECES = regex.compile(rf"{_WORD}|\X")
_LIGATED_PIECES = regex.compile(rf"{_WORD}|ff?[il](?!\p{{M}})|\X")

_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True))
_RAISED = regex.compile(r"(?<=\S)(\[\d+\])+$|(?<=\d)(st|nd|rd|th)\b")  # citations and ordinals
_LOWERED = regex.compile(r"(?<=^\W?(\p{Lu}\p{Ll}?\d?){1,4}|^\W?\p{L})\d(?!\d)")  # H2O, x1
_NO_DASHES = str.maketrans("–—", "--")  # in a fixed pitch, they are as long as a hyphen
_TWINS = {"“": "‘‘", "”": "’’"}
_VARIANTS = {"a": "ɑ", "g": "ɡ", "1": "ɪ"}  # one-storey letters, and the figure of old books
_KERNED = frozenset("AFLPTVWYАГТУ‘’“”.,")
_SET_OFF = frozenset(";:!?")  # older printers put a thin space before these

_DOT_SIZES = (11, 13, 17, 22)  # pixels to the em
# In ems:
_SMALL_CAPITALS, _SCRIPT = 0.77, 0.65
_OTHER_SIZES = (0.77, 1, 1.2)
_FACES_TRIED = 4


class SetLine(NamedTuple):
    """A line in clean type."""

    text: str  # in logical order, with single spaces
    coverage: Bytes  # 255 is ink
    baseline: float
    proportions: Proportions
    fixed_pitch: bool


class Habits(NamedTuple):
    """The share of lines that have each."""

    dots: float = 0.03  # printed by a thermal head or by needles; ten times that in a fixed pitch
    emphasis: float = 0.22
    letterspacing: float = 0.07
    wear: float = 0.2
    cells: float = 0.006  # each character in a box of a form
    widest_tracking: float = 0.25  # ems
    borders: float = 0.0  # those of a table's cell, close round it
    variants: float = 0.0  # of a, g and 1, each; only for a text that lacks the phonetic letters
    stubs: float = 0.0  # commas that only the sense tells from full stops


@dataclass(frozen=True)
class _Style:
    font: GlyphCache
    other: GlyphCache  # for the words in `emphasized`
    emphasized: range
    rise: float  # of `other` above the baseline
    small_capitals: bool  # instead of `other`
    figures: str  # an OpenType feature
    variants: frozenset[str]  # the characters that are drawn in their other form
    ligatures: bool
    twin_quotes: bool  # a double quotation mark is set as two single ones
    scripts: bool  # citations and ordinals are raised, and indices lowered
    tracking: float  # this and the next four in pixels
    space: float
    thin_space: float
    cell: float
    unsteadiness: float
    faintness: float  # how much lighter than its neighbours a letter may strike
    tail: float  # the share of a comma's height that prints


class _Piece(NamedTuple):
    text: str
    font: GlyphCache
    rise: float = 0.0


_cached_font = lru_cache(1 << 14)(GlyphCache)


def _font(face: Face, size: float = SIZE, bilevel: bool = False) -> GlyphCache:
    return _cached_font(face, size, bilevel)


class LineSetter:
    """A face that is named twice is used twice as often."""

    def __init__(self, faces: Sequence[Face], habits: Habits | None = None) -> None:
        self._faces, self._habits = faces, habits or Habits()
        self._faces_with = cache(self._find_faces)
        self._families = defaultdict(list)
        for face in dict.fromkeys(faces):
            self._families[face.family].append(face)

    def set(self, text: str, rng: Randomness, size: int = SIZE) -> SetLine | None:
        """A run of spaces is a wide gap. Words that no font can draw are left out."""
        style = self._style(text, size, rng)
        text = text.translate(_NO_DASHES) if style.font.is_fixed_pitch else text
        words = list(self._words(text, style, rng))
        if not any(word for word, _ in words):
            return None
        pieces = [piece for _, own in words for piece in (*own, _Piece(" ", style.font))][:-1]
        if is_right_to_left(text):
            pieces = _in_visual_order(pieces)
        placed = list(_placed(pieces, style, rng))
        if not all(glyph.coverage.size for glyph in placed):
            return None
        em = round(style.font.size)
        coverage, start, baseline = pasted(placed, em, em // 2, em // 2)
        scale = 1
        if style.font.bilevel:
            coverage, scale = _as_dots(coverage, em, rng)
        elif style.cell:
            _draw_cells(coverage, start, baseline, style, rng)
        elif rng.happens(self._habits.borders):
            _draw_borders(coverage, baseline, em, rng)
        shown, proportions = " ".join(word for word, _ in words if word), style.font.proportions
        return SetLine(
            shown, coverage, baseline * scale, proportions.scaled(scale), style.font.is_fixed_pitch
        )

    def _style(self, text: str, size: int, rng: Randomness) -> _Style:
        habits, letters = self._habits, set(filter(str.isalpha, text))
        for face in rng.choices(self._faces, k=_FACES_TRIED):
            if all(map(_font(face).has, letters)):
                break
        font = other = _font(face, size)
        fixed, emphasized, rise = font.is_fixed_pitch, range(0), 0.0
        cell = size * rng.uniform(1, 1.6) * (len(text) < 24 and rng.happens(4 * habits.cells))
        if not cell and rng.happens(habits.dots * (10 if fixed else 1)) and font.has("e"):
            font = other = _font(face, rng.choice(_DOT_SIZES[0 if fixed else 2 :]), True)
        elif not cell and rng.happens(habits.emphasis):
            first = rng.randrange(text.count(" ") + 1) * rng.happens(0.7)
            emphasized = range(first, first + rng.choice((1, 1, 2, 3, 20)))
            family = self._families[face.family]
            other = _font(rng.choice(family if rng.happens(0.8) else self._faces), size)
            if rng.happens(0.2):  # typed into a form, or set as a label
                other = _font(rng.choice(self._faces), round(size * rng.choice(_OTHER_SIZES)))
                rise = size * rng.gauss(0.04, 0.08)
        tracking = size * max(rng.gauss(-0.003, 0.021), -0.05)
        if font.bilevel:
            tracking = rng.choice((-1 * (font.size > 20), 0, 0, 0, 1, 1, 2))
        elif rng.happens(habits.letterspacing):
            tracking = size * rng.between(0.04, habits.widest_tracking)
        space = font.glyph(" ").advance
        if not fixed:
            space = max(space * rng.choice((1, 1, rng.between(0.7, 2.6))), 0.19 * font.size)
        worn = not font.bilevel and rng.happens(habits.wear * (2.5 if fixed else 1))
        typeset = not (fixed or font.bilevel or cell)
        variants = {c for c in _VARIANTS if habits.variants and rng.happens(habits.variants)}
        stub = rng.uniform(0.45, 0.75) if habits.stubs and rng.happens(habits.stubs) else 1
        return _Style(
            font,
            other,
            emphasized,
            rise,
            small_capitals=typeset and rng.happens(0.2),
            figures=rng.choices(("", "onum", "lnum", "zero"), (5, 2, 2, 1))[0],
            variants=frozenset(variants),
            ligatures=typeset and tracking < 0.03 * size and rng.happens(0.65),
            twin_quotes=typeset and rng.happens(0.25),
            scripts=typeset and rng.happens(0.4),
            tracking=tracking,
            space=space + 1.5 * max(tracking, 0) * (not fixed),
            thin_space=space * rng.uniform(0.2, 0.7) * (typeset and rng.happens(habits.wear)),
            cell=cell,
            unsteadiness=size * rng.uniform(0.004, 0.017) * worn,
            faintness=rng.uniform(0, 0.4) * worn,
            tail=rng.uniform(0.6, 0.85) if worn and rng.happens(0.3) else stub,
        )

    def _words(
        self, text: str, style: _Style, rng: Randomness
    ) -> Iterator[tuple[str, list[_Piece]]]:
        """Each word as it is printed, with its pieces."""
        size = style.font.size
        for number, word in enumerate(text.split(" ")):
            first = rest = style.other if number in style.emphasized else style.font
            rise = style.rise * (number in style.emphasized)
            if small := style.small_capitals and number in style.emphasized:
                rest, rise = _font(style.font.face, round(_SMALL_CAPITALS * size)), 0
                first = style.font if word[:1].isupper() else rest
            if small or first.has_only_capitals:
                word = "".join(c.upper() if c.isascii() else _capital(c) for c in word)
            pieces: list[_Piece] = []
            shifts = _shifts(word) if style.scripts else {}
            for found in (_LIGATED_PIECES if style.ligatures else _PIECES).finditer(word):
                part, font = found[0], rest if found.start() else first
                shift = shifts.get(found.start(), 0)
                if (
                    part in _SUPERSCRIPTS
                    and not style.font.bilevel
                    and (not font.has(part) or rng.happens(0.7))
                ):
                    part, shift = _SUPERSCRIPTS[part], rng.uniform(0.3, 0.38)
                elif part == "-" and not found.start() and word[1:2].isdigit() and rng.happens(0.4):
                    part = "−" if font.has("−") else part
                if shift:
                    font = _font(font.face, round(_SCRIPT * size))
                if not all(map(font.has, part)):  # as a browser does, take it from another font
                    if not (faces := self._faces_with(part)):
                        break
                    font = _font(rng.choice(faces), font.size, font.bilevel)
                parts = _TWINS.get(part, [part]) if style.twin_quotes else [part]
                pieces += (_Piece(own, font, rise + shift * size) for own in parts)
            else:
                yield word, pieces

    def _find_faces(self, text: str) -> list[Face]:
        faces = (styles[0] for styles in self._families.values())
        return [face for face in faces if all(map(_font(face).has, text))]


def _capital(letter: str) -> str:
    """Signs such as µ and ß keep their form."""
    capital = letter.upper()
    return capital if len(capital) == 1 and capital.lower() == letter else letter


def _shifts(word: str) -> dict[int, float]:
    """Ems above the baseline, for the places that are raised or lowered."""
    shifts = {found.start(): -0.15 for found in _LOWERED.finditer(word) if len(word) < 7}
    if found := _RAISED.search(word):
        shifts |= dict.fromkeys(range(*found.span()), 0.35)
    return shifts


def _in_visual_order(pieces: list[_Piece]) -> list[_Piece]:
    """A right-to-left mark makes the shaper turn a bracket round, as its run would."""
    levels = levels_of([piece.text for piece in pieces])
    marked = [
        piece._replace(text="\u200f" + piece.text) if level % 2 and piece.text != " " else piece
        for piece, level in zip(pieces, levels, strict=True)
    ]
    return [marked[index] for index in visual_order(levels)]


def _placed(pieces: Sequence[_Piece], style: _Style, rng: Randomness) -> Iterator[Placed]:
    x, last = 0.0, " "
    for text, font, rise in pieces:
        if text == " ":
            x += style.cell or style.space * (1 if font.is_fixed_pitch else rng.uniform(0.9, 1.15))
        else:
            if last != " " and not (font.is_fixed_pitch or font.bilevel or style.cell):
                x += font.kerning(last, text) if last in _KERNED or text in _KERNED else 0
                x += style.thin_space * (text in _SET_OFF or last in "“‘«" or text in "”»")
            coverage, left, top, advance = _glyph(text, font, style)
            if text == ",":
                coverage = coverage[: round(style.tail * len(coverage))]
            dx, dy = (style.cell - advance) / 2 if style.cell else 0.0, -rise
            if style.unsteadiness:
                dx, dy = (rng.gauss(d, style.unsteadiness) for d in (dx, dy))
            strength = 1 - style.faintness * rng.random() ** 2
            yield Placed(coverage, round(x + dx) + left, round(dy) + top, strength)
            x += style.cell or (round(advance) if font.bilevel else advance) + style.tracking
        last = text


def _glyph(text: str, font: GlyphCache, style: _Style) -> Bitmap:
    if text.isdigit():
        glyph = font.glyph(text, style.figures)
        if -glyph.top > 1.15 * font.proportions.x_height:  # a lining figure has no other form
            return glyph
    else:
        glyph = font.glyph(text)
    is_varied = text in style.variants and font.has(_VARIANTS[text])
    return font.glyph(_VARIANTS[text]) if is_varied else glyph


def _draw_cells(line: Bytes, start: int, baseline: int, style: _Style, rng: Randomness) -> None:
    """Boxes, or only the ticks of a comb."""
    em, shade, pen = style.font.size, (rng.uniform(90, 255),), rng.randint(1, 3)
    bottom, gap = round(baseline + em * rng.uniform(0.15, 0.4)), rng.choice((0, 0, 2, 4))
    top = round(baseline - em * rng.uniform(0.85, 1)) if rng.happens(0.8) else -1
    for x in np.arange(start - style.cell, line.shape[1], style.cell).round().astype(int).tolist():
        right = x + round(style.cell) - gap
        tick = top if top >= 0 else round(baseline - 0.2 * em)
        corners = np.array([(x + gap, tick), (x + gap, bottom), (right, bottom), (right, tick)])
        cv2.polylines(line, [corners], top >= 0, shade, pen)


def _draw_borders(line: Bytes, baseline: int, em: int, rng: Randomness) -> None:
    left, _, width, _ = cv2.boundingRect(line)
    shade, pen = round(rng.between(35, 200)), max(round(em * rng.uniform(0.03, 0.08)), 1)
    before, after = (round(em * rng.uniform(0.1, 0.5)) for _ in "ab")
    top, bottom = (round(baseline + em * rng.uniform(*y)) for y in ((-1.1, -0.85), (0.25, 0.5)))
    for x in (left - before - pen, left + width + after):
        line[:, max(x, 0) : x + pen] |= np.uint8(shade * rng.happens(0.6))
    for y in (top - pen, bottom):
        line[max(y, 0) : max(y + pen, 0)] |= np.uint8(shade * rng.happens(0.5))


def _as_dots(coverage: Bytes, size: int, rng: Randomness) -> tuple[Bytes, int]:
    """Each pixel becomes the square of a thermal head, or the round mark of a needle."""
    scale = round(SIZE / size) + (size < 13)
    dot = np.ones((scale, scale), np.uint8)
    if size > 20 and rng.happens(0.35):  # upright strokes are struck twice
        coverage = coverage | np.roll(coverage, 1, axis=1)
    if scale > 2 and rng.happens(0.45 if size > 11 else 0.9):
        gap = rng.randint(1, scale // 2) if size < 17 else 1
        dot[-gap:] = 0
        dot[:, -gap:] *= np.uint8(size > 11 and rng.happens(0.4))
    return np.asarray(np.kron(coverage, dot), np.uint8), scale
