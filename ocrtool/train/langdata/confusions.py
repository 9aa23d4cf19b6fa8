"""Dangerous ambiguities, found by drawing frequent n-grams, degrading and classifying them (§5.2).

Each n-gram is shown to the classifier as one glyph, and each single symbol also as two halves.
A wrong reading counts by how nearly it matches as well as the right one does.
"""

import math
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice, product

import cv2
import numpy as np

from ocrtool.engines.classic.classifier import Classifier
from ocrtool.engines.classic.features import extract
from ocrtool.formats.box import BoxFile
from ocrtool.formats.unicharambigs import Ambiguity
from ocrtool.page import Box
from ocrtool.support.arrays import Ink
from ocrtool.train.langdata.letters import Gram
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.pages import Renderer, Style
from ocrtool.train.samples.from_boxes import Cutout, cut_sheet

_COVERED = 0.95  # of the occurrences of symbols, and of pairs
_MOST_GRAMS = 500  # of each length
_PRINTINGS = ((8, 3), (9, -3), (7, 0))  # points and exposure: clogged, worn, small
_SHEET = Style(width=6000, height=4000, margin=40)
_UNRECOGNIZABLE = 1.8  # times the sheet's median distance
_SOFTNESS = 0.012  # of distance: a reading this far behind is taken for right once in four times
_HALF_READINGS = 3
_BREAKING = 0.5  # how likely a symbol is to break, beside its parts running together
_LEAST_CHANCE = 0.02  # a rule for less would mend more right words than wrong ones
_ERRORS_LEFT = 0.02  # the share of the expected errors that no rule need cover
_MOST_RULES = 100

Word = Sequence[Cutout]  # the glyphs of an n-gram


@dataclass(frozen=True, eq=False)
class _Shape:
    ink: Ink
    baseline: float
    x_height: float


def find_ambiguities(
    classifier: Classifier, faces: Sequence[Face], ngrams: Mapping[Gram, int]
) -> list[Ambiguity]:
    """The most dangerous first."""
    unicharset = classifier.model.unicharset
    known = unicharset.ids.keys()
    shares = _frequent({gram: count for gram, count in ngrams.items() if known >= set(gram)})
    chances: dict[tuple[Gram, Gram], float] = defaultdict(float)  # by wrong and right reading
    for number, face in enumerate(faces if shares else ()):
        points, exposure = _PRINTINGS[number % len(_PRINTINGS)]
        style = replace(_SHEET, points=points, exposure=exposure, seed=number)
        for wrong, right, chance in _misreadings(classifier, _drawn(face, style, list(shares))):
            chances[wrong, right] += chance / len(faces)
            if len(wrong) < len(right):  # what two symbols run into, may also break into them
                chances[right, wrong] += _BREAKING * chance / len(faces)
    # A right-to-left pair is drawn, and matched by the recognizer, the other way round.
    errors = {
        (wrong, right): chance * (shares.get(right) or shares.get(right[::-1], 0))
        for (wrong, right), chance in chances.items()
        if chance >= _LEAST_CHANCE
    }
    rules: list[Ambiguity] = []
    left = total = sum(errors.values())
    for pair in sorted(errors, key=lambda pair: (-errors[pair], pair))[:_MOST_RULES]:
        if left > _ERRORS_LEFT * total:
            wrong_ids, right_ids = (tuple(unicharset.ids[s] for s in side) for side in pair)
            rules.append(Ambiguity(wrong_ids, right_ids, mandatory=False))
        left -= errors[pair]
    return rules


def _frequent(ngrams: Mapping[Gram, int]) -> dict[Gram, float]:
    """The n-grams that make up most of those of their length, and the share of each."""
    shares = {}
    for length in (1, 2):
        counts = Counter({gram: n for gram, n in ngrams.items() if len(gram) == length and n})
        total, covered = counts.total(), 0
        for gram, count in counts.most_common(_MOST_GRAMS):
            if covered < _COVERED * total or length == 1:
                shares[gram] = count / total
            covered += count
    return shares


def _drawn(face: Face, style: Style, grams: Sequence[Gram]) -> list[list[Cutout]]:
    """The glyphs of each n-gram that the font has, from left to right."""
    renderer = Renderer(face, style)
    missing = set(renderer.missing(" ".join(symbol for gram in grams for symbol in gram)))
    text = " ".join("".join(gram) for gram in sorted(grams) if missing.isdisjoint(gram))
    if not text:
        return []
    pages = list(renderer.pages(text))
    boxes = BoxFile(str(face.path), tuple(entry for page in pages for entry in page.entries))
    cutouts = {c.entry.line: c for c in cut_sheet((p.gray for p in pages), boxes, "").cutouts}
    words = (list(run) for gap, run in groupby(boxes.entries, lambda e: e.is_gap) if not gap)
    whole = (word for word in words if len(word) <= 2 and all(e.line in cutouts for e in word))
    return [[cutouts[entry.line] for entry in word] for word in whole]


def _misreadings(
    classifier: Classifier, words: Sequence[Word]
) -> Iterator[tuple[Gram, Gram, float]]:
    """Wrong readings, each with the right one and the chance that it is preferred to that."""
    glyphs = [glyph for word in words for glyph in word]
    apart = _readings(classifier, [_joined([glyph]) for glyph in glyphs])
    right = {g: readings.get(g.label, 1.0) for g, readings in zip(glyphs, apart, strict=True)}
    worst = _UNRECOGNIZABLE * float(np.median(list(right.values()))) if right else 0.0
    legible = [word for word in words if max(right[glyph] for glyph in word) <= worst]
    for word, wrong, distance in _rivals(classifier, legible):
        gram = tuple(glyph.label for glyph in word)
        if all(symbol[0].isalpha() for symbol in wrong) and _plain(wrong) != _plain(gram):
            behind = distance - sum(right[glyph] for glyph in word) / len(word)
            yield wrong, gram, 1 / (1 + math.exp(behind / _SOFTNESS))


def _rivals(classifier: Classifier, words: Sequence[Word]) -> Iterator[tuple[Word, Gram, float]]:
    """How each n-gram reads as one glyph, and each single symbol as two; with the distances."""
    for word, readings in zip(words, _readings(classifier, [*map(_joined, words)]), strict=True):
        yield from ((word, (symbol,), distance) for symbol, distance in readings.items())
    halved = [(word, parts) for word in words if len(word) == 1 and (parts := _halves(word[0]))]
    halves = _readings(classifier, [half for _, parts in halved for half in parts])
    for (word, _), left, right in zip(halved, halves[::2], halves[1::2], strict=True):
        for first, second in product(islice(left, _HALF_READINGS), islice(right, _HALF_READINGS)):
            yield word, (first, second), (left[first] + right[second]) / 2


def _plain(gram: Gram) -> str:
    return unicodedata.normalize("NFKC", "".join(gram)).lower()


def _readings(classifier: Classifier, shapes: Sequence[_Shape]) -> list[dict[str, float]]:
    """For each shape, the distances of its likeliest symbols, best first."""
    if not shapes:
        return []
    baselines, x_heights = [s.baseline for s in shapes], [s.x_height for s in shapes]
    choices = classifier.classify(extract([shape.ink for shape in shapes], baselines, x_heights))
    unicharset = classifier.model.unicharset
    return [
        {unicharset[u].text: distance for u, distance in zip(*row, strict=True) if u >= 0}
        for row in zip(choices.unichars.tolist(), choices.distances.tolist(), strict=True)
    ]


def _joined(glyphs: Sequence[Cutout]) -> _Shape:
    """The glyphs as one, with the paper between them closed up as ink spreads."""
    corners, right = [], glyphs[0].entry.left
    for glyph in glyphs:
        left = min(glyph.entry.left, right - (glyph is not glyphs[0]))
        right = left + glyph.ink.shape[1]
        corners.append(Box(left, -glyph.entry.top, right, len(glyph.ink) - glyph.entry.top))
    around = Box.around(corners)
    ink = np.zeros((around.height, around.width), np.uint8)
    for glyph, box in zip(glyphs, corners, strict=True):
        ink[box.top - around.top :, box.left - around.left :][: box.height, : box.width] |= (
            glyph.ink
        )
    return _Shape(ink, glyphs[0].baseline + corners[0].top - around.top, glyphs[0].x_height)


def _halves(glyph: Cutout) -> list[_Shape]:
    """The glyph broken at its thinnest column near the middle, as worn type breaks."""
    width = glyph.ink.shape[1]
    if width < 0.7 * glyph.x_height or width < 8:
        return []
    first = width * 3 // 10
    cut = first + int(glyph.ink[:, first : width - first].sum(axis=0).argmin())
    halves = []
    for part in (glyph.ink[:, :cut], glyph.ink[:, cut + 1 :]):
        left, top, columns, rows = cv2.boundingRect(np.ascontiguousarray(part))
        ink = part[top : top + rows, left : left + columns].copy()
        halves.append(_Shape(ink, glyph.baseline - top, glyph.x_height))
    return halves
