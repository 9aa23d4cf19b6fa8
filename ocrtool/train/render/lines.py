"""Sets a line of text in type, with the habits of printers, typists and tills."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import cv2
import numpy as np
import regex

from ocrtool.language.direction import is_right_to_left
from ocrtool.support.arrays import Bytes
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.glyph_cache import SIZE, Bitmap, GlyphCache, Proportions
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.text.bidi import levels_of, visual_order

# Scripts that join or stack their letters are drawn a word at a time.
JOINED = regex.compile(r"[\p{jt=D}\p{jt=R}\p{InSC=Consonant}\p{InSC=Vowel_Independent}]")
_WORD = rf"{JOINED.pattern}[\p{{L}}\p{{M}}\u200c\u200d]*"
_PIECES = regex.compile(rf"{_WORD}|\X")
_LIGATED_PIECES = regex.compile(rf"{_WORD}|ff?[il](?!\p{{M}})|ff|\X")


_COARSE_SIZES = (13, 17, 22)
_SMALL_CAPITALS = 37  # pixels to the em
_OTHER_SIZES = (36, 47, 58)
_KERNED = frozenset("AFLPTVWYАГТУ‘’“”.,")
_SET_OFF = frozenset(";:!?")  # older printers put a thin space before these
_TWINS = {"“": "‘‘", "”": "’’"}
_FOOTNOTE_SIZE, _FOOTNOTE_RISE = 31, 17  # pixels
_MARGIN = 0.5  # ems


class SetLine(NamedTuple):
    """A line in clean type."""

    text: str  # in logical order, with single spaces
    coverage: Bytes  # 255 is ink
    baseline: float
    proportions: Proportions
    fixed_pitch: bool


@dataclass(frozen=True)
class _Style:
    case: GlyphCache
    other: GlyphCache  # for the words in `emphasized`
    emphasized: range
    rise: float  # of `other` above the baseline
    small_capitals: bool  # instead of `other`
    figures: str  # an OpenType feature
    ligatures: bool
    twin_quotes: bool  # a double quotation mark is set as two single ones
    tracking: float  # this and the next three in pixels
    space: float
    thin_space: float
    unsteadiness: float
    faintness: float  # how much lighter than its neighbours a letter may strike


class LineSetter:
    """A face that is named twice is used twice as often."""

    def __init__(self, faces: Sequence[Face], digits: str = "") -> None:
        """`digits` may be added to a word as the mark of a footnote."""
        self._faces, self._digits = faces, digits
        self._case = cache(GlyphCache)
        self._families = defaultdict(list)
        for face in dict.fromkeys(faces):
            self._families[face.family].append(face)

    def set(self, text: str, rng: Randomness) -> SetLine | None:
        """A run of spaces is a wide gap. Words that the font cannot draw are left out."""
        style = self._style(rng, text.count(" ") + 1)
        words = list(self._words(text, style))
        if not any(word for word, _, _ in words):
            return None
        splitter = _LIGATED_PIECES if style.ligatures else _PIECES
        pieces: list[tuple[str, GlyphCache]] = []
        noted = rng.randrange(len(words)) if rng.happens(0.03) else None
        for number, (word, first, rest) in enumerate(words):
            parts = enumerate(splitter.findall(word))
            pieces += ((part, rest if place else first) for place, part in parts)
            if number == noted and word and not style.case.coarse and self._digits:
                mark = "".join(rng.choices(self._digits, k=rng.choice((1, 1, 2))))
                pieces += ((digit, self._case(style.case.face, _FOOTNOTE_SIZE)) for digit in mark)
                words[number] = word + mark, first, rest
            pieces.append((" ", style.case))
        if is_right_to_left(text):
            pieces = _in_visual_order(pieces[:-1])
        if style.twin_quotes:
            pieces = [(part, case) for text, case in pieces for part in _TWINS.get(text, [text])]
        placed = list(_placed(pieces, style, rng))
        if not all(glyph.coverage.size for glyph, _, _ in placed):
            return None
        coverage, baseline = _inked(placed, style, rng)
        shown = " ".join(word for word, _, _ in words if word)
        proportions = style.case.proportions
        if style.case.coarse:
            coverage, scale = _as_dots(coverage, style.case.size, rng)
            baseline, proportions = baseline * scale, Proportions(*(scale * p for p in proportions))
        return SetLine(shown, coverage, baseline, proportions, style.case.is_fixed_pitch)

    def _style(self, rng: Randomness, words: int) -> _Style:
        face = rng.choice(self._faces)
        case = other = self._case(face)
        fixed, emphasized, rise = case.is_fixed_pitch, range(0), 0.0
        if rng.happens(0.35 if fixed else 0.03) and case.has("e"):
            size = rng.choice(_COARSE_SIZES if fixed else _COARSE_SIZES[1:])
            case = other = self._case(face, size, True)
        elif rng.happens(0.22):
            first = rng.randrange(words) * rng.happens(0.7)
            emphasized = range(first, first + rng.choice((1, 1, 2, 3, 20)))
            family = self._families[face.family]
            other = self._case(rng.choice(family if rng.happens(0.8) else self._faces))
            if rng.happens(0.2):  # typed into a form, or set as a label
                other = self._case(rng.choice(self._faces), rng.choice(_OTHER_SIZES))
                rise = rng.gauss(2, 4)
        tracking = rng.gauss(-0.003, 0.021) if rng.happens(0.93) else rng.uniform(0.04, 0.2)
        tracking = (
            rng.choice((-1 * (case.size > 20), 0, 0, 0, 1, 1, 2))
            if case.coarse
            else max(tracking, -0.05) * SIZE
        )
        space = case.glyph(" ").advance
        if not fixed:
            space = max(space * rng.choice((1, 1, rng.between(0.7, 2.6))), 0.19 * case.size)
        worn = not case.coarse and rng.happens(0.5 if fixed else 0.2)
        return _Style(
            case,
            other,
            emphasized,
            rise,
            small_capitals=not fixed and rng.happens(0.2),
            figures=rng.choices(("", "onum", "lnum", "zero"), (5, 2, 2, 1))[0],
            ligatures=not fixed and not case.coarse and tracking < 1.5 and rng.happens(0.65),
            twin_quotes=not fixed and rng.happens(0.25),
            tracking=tracking,
            space=space + 1.5 * max(tracking, 0) * (not fixed),
            thin_space=space * rng.uniform(0.2, 0.7) * (not fixed and rng.happens(0.2)),
            unsteadiness=rng.uniform(0.2, 0.8) * worn,
            faintness=rng.uniform(0, 0.4) * worn,
        )

    def _words(self, text: str, style: _Style) -> Iterator[tuple[str, GlyphCache, GlyphCache]]:
        """Each word as it is printed, with the type for its first letter and for the others."""
        for number, word in enumerate(text.split(" ")):
            first = rest = style.case
            if number in style.emphasized:
                first = rest = style.other
                if style.small_capitals:
                    rest = self._case(style.case.face, _SMALL_CAPITALS)
                    first = style.case if word[:1].isupper() else rest
            if rest.size == _SMALL_CAPITALS or first.has_only_capitals:
                word = word.upper()
            if all(map(self._case(first.face).has, word)):
                yield word, first, rest


def _in_visual_order(pieces: list[tuple[str, GlyphCache]]) -> list[tuple[str, GlyphCache]]:
    """A right-to-left mark makes the shaper turn a bracket round, as its run would."""
    levels = levels_of([text for text, _ in pieces])
    return [("\u200f" * (levels[i] % 2 and pieces[i][0] != " ") + pieces[i][0], pieces[i][1])
            for i in visual_order(levels)]  # fmt: skip


def _placed(
    pieces: Sequence[tuple[str, GlyphCache]], style: _Style, rng: Randomness
) -> Iterator[tuple[Bitmap, int, int]]:
    """Each glyph with its top left corner, from the start of the baseline."""
    x, last = 0.0, " "
    for text, case in pieces:
        if text == " ":
            x += style.space * (1 if case.is_fixed_pitch else rng.uniform(0.9, 1.15))
        else:
            kerns = last != " " and not case.is_fixed_pitch and not case.coarse
            if kerns and (last in _KERNED or text in _KERNED):
                x += case.kerning(last, text)
            if kerns and (text in _SET_OFF or last in "“‘" or text == "”"):
                x += style.thin_space
            glyph = case.glyph(text, style.figures) if text.isdigit() else case.glyph(text)
            dx = dy = 0.0
            if style.unsteadiness:
                dx, dy = rng.gauss(0, style.unsteadiness), rng.gauss(0, style.unsteadiness)
            dy -= (
                _FOOTNOTE_RISE
                if case.size == _FOOTNOTE_SIZE
                else style.rise * (case is style.other)
            )
            yield glyph, round(x + dx) + glyph.left, round(dy) + glyph.top
            x += (round(glyph.advance) if case.coarse else glyph.advance) + style.tracking
        last = text


def _inked(
    placed: Sequence[tuple[Bitmap, int, int]], style: _Style, rng: Randomness
) -> tuple[Bytes, float]:
    size, margin = style.case.size, round(_MARGIN * style.case.size)
    left = min((x for _, x, _ in placed), default=0) - margin
    right = max((x + glyph.coverage.shape[1] for glyph, x, _ in placed), default=0) + margin
    top = min([-size, *(y - size // 8 for _, _, y in placed)])
    bottom = max([size // 2, *(y + len(glyph.coverage) + size // 8 for glyph, _, y in placed)])
    coverage = np.zeros((bottom - top, right - left), np.uint8)
    for glyph, x, y in placed:
        height, width = glyph.coverage.shape
        target = coverage[y - top : y - top + height, x - left : x - left + width]
        strength = 1 - style.faintness * rng.random() ** 2
        cv2.addWeighted(target, 1, glyph.coverage, strength, 0, target)
    return coverage, -top


def _as_dots(coverage: Bytes, size: int, rng: Randomness) -> tuple[Bytes, int]:
    """Each pixel becomes the square of a thermal head, or the round mark of a needle."""
    scale = round(SIZE / size)
    dot = np.ones((scale, scale), np.uint8)
    if size > 20 and rng.happens(0.35):  # upright strokes are struck twice
        coverage = coverage | np.roll(coverage, 1, axis=1)
    if scale > 2 and rng.happens(0.45):
        dot[-1] = 0
        dot[:, -1] *= np.uint8(rng.happens(0.4))
    return np.asarray(np.kron(coverage, dot), np.uint8), scale
