"""What the judge knows of each word: its scores, its ink, its rivals, its line and its page.

Engines score on different scales and pages differ in quality, so much is given in relation to the
page. A change here calls for `make judge`.
"""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from unicodedata import category

import numpy as np

from ocrtool.image._statistics import backgrounds, ranges
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.layout.finder import Layout
from ocrtool.layout.textline import TextLine
from ocrtool.page import Word
from ocrtool.pipeline.lattice import Rectangles, WordLattice
from ocrtool.support.arrays import Floats, Gray

_STROKES, _DASHES = "Il1i|!jJ/\\()[]{}", "-‐–—−_=~"  # what scraps of rules and edges read as
_DOTS = ".,:;'‘’\"“”`·•*°"
_ODD = re.compile(r"[a-z][A-Z]|[A-Za-z]\d+[A-Za-z]|\d[A-Za-z]+\d|\w[!-&(-+;-@[-^`{-~]\w")
_FIRST_SQUARE, _SQUARE = "\u2e80", 4  # a Han or Hangul character says as much as so many letters
_SAMPLED = 1500  # pixels
_NEAR = 6.0  # heights of a word


def evidence(lattice: WordLattice, layout: Layout, gray: Gray, is_one_line: bool) -> Floats:
    """(words, features), each feature within a few units of zero."""
    scores = list(_scores(lattice))
    confidence, mean, _, _, _, known, letters, digits, *_ = scores
    certainty = (confidence + mean) / 2
    # How much each word shows that there is text where it stands.
    weight = lattice.lengths * (letters + digits) * certainty**4 + 1e-6
    columns = [
        *scores,
        *_of_readings(lattice, gray)[:, lattice.sources],
        *_darkness(lattice, gray, weight),
        *_gaps_within(lattice),
        *_in_line(lattice, certainty, known, weight),
        *_geometry(lattice, weight, gray.shape),
        *_rivalry(lattice, certainty, known, layout),
        np.log1p(weight.sum()) / 3,
        np.log(lattice.lengths.sum()) / 3,
        np.average(certainty, weights=lattice.lengths),
        np.average(known, weights=lattice.lengths),
        certainty.max(),
        *backgrounds(gray, [(0, 0, *gray.shape[::-1])], _SAMPLED)[:, 0],
        is_one_line,
    ]
    features = np.empty((len(lattice.words), len(columns)), np.float32)
    for index, column in enumerate(columns):
        features[:, index] = column
    return features


def _scores(lattice: WordLattice) -> Iterator[Array]:
    confidences = np.array([glyph.confidence for glyph in lattice.glyphs])
    # A clear zero is no less legible for being like an O.
    seconds = [g.alternatives[0].confidence if g.alternatives else 0.0 for g in lattice.glyphs]
    least = np.minimum.reduceat(confidences, lattice.starts)
    yield np.array([word.confidence for word in lattice.words]) / 100
    yield np.add.reduceat(confidences, lattice.starts) / lattice.lengths / 100
    yield least / 100
    yield np.log(100.5 - np.minimum(least, 100)) / 3
    yield np.minimum(np.minimum.reduceat(confidences + seconds, lattice.starts) / 100, 1)
    yield np.array([word.in_dictionary for word in lattice.words], np.float64)
    yield from np.array(list(map(_spelling, lattice.texts, lattice.lengths.tolist()))).T


@lru_cache(4096)
def _spelling(text: str, glyphs: int) -> tuple[float, ...]:
    count, length = (
        len(text),
        glyphs * (_SQUARE if text[0] >= _FIRST_SQUARE and text.isalpha() else 1),
    )
    return (
        1 if text.isalpha() else sum(category(c)[0] in "LM" for c in text) / count,
        sum(map(str.isdigit, text)) / count,
        math.log(length),
        length == 1,
        text.isupper(),
        text[1:] in (text[1:].lower(), text[1:].upper()),
        not text.strip(_STROKES + _DOTS),
        not text.strip(_DASHES),
        not text.strip(_DOTS),
        bool(_ODD.search(text)),
    )


def _of_readings(lattice: WordLattice, gray: Gray) -> Array:
    facts = [
        (
            r.from_pixels,
            r.line.ink is None,
            r.span is not None,
            r.line.noise_score / 100,
            5 * (1 - r.line.outline.probability),
        )
        for r in lattice.readings
    ]
    boxes = [reading.line.outline.box for reading in lattice.readings]
    return np.vstack([np.array(facts).T, backgrounds(gray, boxes, _SAMPLED)])


def _darkness(lattice: WordLattice, gray: Gray, weight: Array) -> Iterator[Array]:
    """Show-through and watermarks are paler than the page's print."""
    palenesses, start = np.zeros(len(lattice.words)), 0
    for line, words, *_ in lattice.readings:
        own = slice(start, start := start + len(words))
        palenesses[own] = ranges(line.ink.gray, lattice.boxes[own])[0] if line.ink else 0
    # A neighbour's strokes reach into a word's box, but hardly into the middle of both its ends.
    boxes = lattice.places.boxes.clip(0)
    sides = np.tile(boxes[:, 2:] - boxes[:, :2], 2)
    insets = (0, 0, 0, 0), (0, 0.3, -0.75, -0.3), (0.75, 0.3, 0, -0.3)
    whole, *ends = (
        np.diff(ranges(gray, boxes + sides * inset + (0, 0, 1, 1)), axis=0)[0].clip(0) / 255
        for inset in insets
    )
    for values in (np.minimum(palenesses, 128) / 128, whole, np.minimum(*ends)):
        yield values
        yield 2 * (values - bx.weighted_median(values, weight))
    # The foot of a drop capital, or a scrap of a figure, goes on beyond its box.
    for strip in ((0.1, -0.3, -0.1, -1.15), (0.1, 1.15, -0.1, 0.3)):
        edges = (boxes + sides * strip + (0, 0, 1, 1)).clip(0)
        yield np.minimum(np.diff(ranges(gray, edges), axis=0)[0].clip(0) / 255 / (whole + 0.02), 1)


def _gaps_within(lattice: WordLattice) -> Iterator[Array]:
    """The widest and the mean gap between a word's glyphs, which show a space that was lost."""
    starts, boxes = lattice.starts, lattice.glyph_boxes
    heights = np.maximum.reduceat(bx.heights(boxes), starts).clip(1)
    gaps = np.r_[0, np.maximum(boxes[1:, 0] - boxes[:-1, 2], boxes[:-1, 0] - boxes[1:, 2]).clip(0)]
    gaps[starts] = 0
    yield np.tanh(2 * np.maximum.reduceat(gaps, starts) / heights)
    yield np.tanh(2 * np.add.reduceat(gaps, starts) / heights / (lattice.lengths - 1).clip(1))
    # A glyph that is wide for its height may be two, or the dash of a legend.
    yield np.tanh(np.maximum.reduceat(bx.widths(boxes), starts) / heights / 2)


def _in_line(
    lattice: WordLattice, certainty: Array, known: Array, weight: Array
) -> Iterator[Array]:
    sources, (_, heights) = lattice.sources, lattice.places.sides.T

    def total(values: Array) -> Array:
        return np.asarray(np.bincount(sources, values)[sources])

    glyphs = total(lattice.lengths)
    yield np.log(glyphs) / 2
    yield total(certainty * lattice.lengths) / glyphs
    yield total(known * lattice.lengths) / glyphs
    yield np.log1p((total(weight) - weight).clip(0)) / 2
    yield np.log(heights * total(weight) / total(heights * weight))
    steps = np.hypot(*np.diff(lattice.places.centres, axis=0).T)
    gaps = steps - (lattice.places.sides[1:, 0] + lattice.places.sides[:-1, 0]) / 2
    gaps = np.where(np.diff(sources), np.inf, gaps.clip(0))
    for side in (np.r_[np.inf, gaps], np.r_[gaps, np.inf]):
        yield np.isinf(side)
        yield np.tanh(side * glyphs / total(heights * lattice.lengths) / 2)


def _geometry(lattice: WordLattice, weight: Array, shape: tuple[int, ...]) -> Iterator[Array]:
    (lengths, heights), boxes = lattice.places.sides.T, lattice.places.boxes
    usual = bx.weighted_median(heights, weight)
    yield np.log(heights / 20)
    yield np.log(heights / usual)
    yield np.log(heights / usual).clip(-0.4, 0.4) * 3
    yield np.log(lengths / heights / lattice.lengths)
    yield np.log(heights / min(shape)) / 2
    yield 1 - abs(lattice.places.along @ lattice.places.along[weight.argmax()])
    margins = np.minimum(boxes[:, :2], shape[::-1] - boxes[:, 2:]).min(axis=1)
    yield np.tanh(margins / usual / 2)
    # Words of other lines that it touches end to end, as the parts of a broken word do
    own, other = bx.intersecting(bx.padded(boxes, heights / 5, -bx.heights(boxes) / 3), boxes)
    beside = bx.overlap(boxes[own], boxes[other], 0) < heights[own] / 5
    yield np.bincount(own, beside & (lattice.lines[own] != lattice.lines[other]), len(boxes)) > 0
    # Sure words of like size in its row and in its column, and any words round it
    reach = _NEAR * np.clip(heights, usual / 2, 2 * usual)
    for across, down in ((3 * reach, -bx.heights(boxes) / 3), (0, reach)):
        own, other = bx.intersecting(bx.padded(boxes, across, down), boxes)
        apart = (abs(lattice.places.centres[own] - lattice.places.centres[other]) > usual).any(
            axis=1
        )
        own, other = own[apart], other[apart]
        alike = np.exp(-4 * np.log(heights[own] / heights[other]) ** 2)
        sure = weight[other] / lattice.lengths[other]
        for values in (sure * alike, sure, 1 - sure):
            yield np.log1p(np.bincount(own, values, len(boxes)).clip(0))


def _rivalry(
    lattice: WordLattice, certainty: Array, known: Array, layout: Layout
) -> Iterator[Array]:
    """What other readings made of the same place, and whether the other finder saw a line there."""
    (own, other, shares), texts, count = lattice.rivals, lattice.texts, len(lattice.words)
    pairs = zip(own.tolist(), other.tolist(), strict=True)
    likeness = np.array([_likeness(texts[a], texts[b]) for a, b in pairs])
    lengths, agrees = lattice.places.sides[:, 0], lattice.agreements

    def most(values: Array) -> Array:
        np.maximum.at(result := np.zeros(count), own, values)
        return result

    yield np.bincount(own, shares, count).clip(max=3)
    yield np.bincount(own, agrees, count).clip(max=2)
    yield most(agrees * certainty[other])
    yield most(likeness * ~agrees)
    by_pixels = np.array([r.from_pixels for r in lattice.readings], np.intp)[lattice.sources]
    # Two views of one network make the same mistakes more often than two networks.
    yield most(agrees * (by_pixels[own] != by_pixels[other]))
    yield most(agrees * (lattice.lines[own] != lattice.lines[other]))
    yield np.bincount(own, shares * ~agrees, count).clip(max=3)
    for part, whole in ((own, other), (other, own)):
        pairs = zip(part.tolist(), whole.tolist(), strict=True)
        yield most(~agrees * [texts[a] in texts[b] for a, b in pairs] * certainty[other])
    for values in (1, certainty[other], certainty[other] ** 8, known[other]):
        yield most(values * ~agrees * shares)
    yield most(np.tanh(np.log(lengths[other] / lengths[own])) * certainty[other])
    yield most(np.tanh(np.log(lengths[own] / lengths[other])) * certainty[other])
    for sign in (1, -1):
        yield most(np.tanh(sign * (lattice.lengths[other] - lattice.lengths[own]) / 2))

    # What each reader thought of the other's characters, where the two differ
    differing = np.flatnonzero(~agrees & (likeness > 0.4) | (lattice.lengths[own] == 1) & ~agrees)
    support = np.zeros((2, len(own)))
    for pair in differing.tolist():
        words = lattice.words[own[pair]], lattice.words[other[pair]]
        support[:, pair] = _support(*words), _support(*words[::-1])
    yield from map(most, support)
    languages = np.array([r.language for r in lattice.readings])[lattice.sources]
    is_ascii = np.array([text.isascii() for text in texts])
    foreign = languages[own] != languages[other]
    yield most(foreign)
    yield most(foreign * likeness * (is_ascii[own] > is_ascii[other]))
    yield most(foreign * likeness * (is_ascii[own] < is_ascii[other]))

    # How the rival's reader fares beside this word's, on the line and on the whole page
    readers = 2 * languages + by_pixels
    weights = lattice.lengths * (np.bincount(own, minlength=count) > 0)
    pairs_of = np.bincount(own, shares, count)
    for groups in (lattice.sources, readers):
        means = np.bincount(groups, weights * certainty) / (np.bincount(groups, weights) + 1e-6)
        leads = means[groups[other]] - means[groups[own]]
        yield 3 * np.bincount(own, shares * leads, count) / (pairs_of + 1e-6)
    yield np.bincount(own, shares * (by_pixels[other] - by_pixels[own]), count) / (pairs_of + 1e-6)

    from_ink = np.array([r.line.ink is not None for r in lattice.readings])[lattice.sources]
    inked = [line for line in layout.lines if line.ink]
    detected = [line for line in layout.lines if not line.ink]
    yield np.where(
        from_ink, *(_held(lattice, [(x, None) for x in own]) for own in (detected, inked))
    )
    yield _held(
        lattice, [(r.line, r.span) for r in lattice.readings if r.from_pixels and not r.words]
    )
    window = np.array([layout.searched or (0, 0, 0, 0)])
    yield bx.containing(window, *lattice.places.centres.T) == 0


def _likeness(text: str, other: str) -> float:
    if text == other:
        return 1.0
    from rapidfuzz.distance import Levenshtein  # slow to import

    return Levenshtein.normalized_similarity(text, other)


def _support(word: Word, rival: Word) -> float:
    """From 0 to 1: how near the rival's reader came to reading `word`, letter for letter."""
    if len(word.glyphs) != len(rival.glyphs):
        return 0
    odds = 1.0
    for own, theirs in zip(word.glyphs, rival.glyphs, strict=True):
        if own.text != theirs.text:
            seen = sum(other.confidence for other in theirs.alternatives if other.text == own.text)
            odds *= min((seen + 0.05) / (theirs.confidence + 0.05), 1)
    return max(1 + math.log(odds + 1e-9) / 8, 0.05)


def _held(lattice: WordLattice, parts: list[tuple[TextLine, tuple[int, int] | None]]) -> Array:
    """The share of each word that lies in one of these lines, or spans of lines."""
    if not parts:
        return np.zeros(len(lattice.words))
    own, _, shares = lattice.places.overlaps(Rectangles.within(parts))
    return np.bincount(own, shares, len(lattice.words)).clip(max=1)
