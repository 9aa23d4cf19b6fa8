"""Reads an image as exactly one character, however many pieces of ink it has.

A lone glyph has no baseline or x-height. Where shape and proportions cannot tell characters apart,
the one wins that was as large in training, or else the one that is likelier to stand alone.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import compress

import cv2
import numpy as np

from ocrtool.engines.classic import features
from ocrtool.engines.classic.classifier import CHOICES, Classifier
from ocrtool.engines.classic.outlines import trace_images
from ocrtool.layout.textline import InkLine
from ocrtool.page import Box, Candidate, Glyph, Word
from ocrtool.settings import Settings
from ocrtool.support.arrays import Bytes, Floats, Gray, Ink, Ints

# The distance that makes a reading e times less likely: by a committee, a discriminant with the
# matcher, and the matcher alone.
_COMMITTEE_STEP, _DISCRIMINANT_STEP, _MATCHER_STEP = 0.003, 0.006, 0.015

# How much rarer than a digit each kind of character is on its own, as a natural logarithm.
_CAPITAL, _LETTER, _UNCOMMON_LETTER, _SIGN, _RARE = 0.3, 1.5, 2.5, 3.0, 5.0

# Pairs that differ in size or level alone, in some typefaces at least.
_SMALL_CAPITALS = "cosuvwxzвгжзиклмнопстхцчшщъыьэюяο"
_TWINS = (*(small + small.upper() for small in _SMALL_CAPITALS), ".•", ".·", "-–", "-—", "I|")
_TWIN_REACH = 5.0  # steps; in a typeface where two fit so differently, they are no twins

# The odds for a character that had just the glyph's size in training. More would mislead at other
# scales, where an `O` may be as large as the `o` was.
_SAME_SIZE = 4.0
_CLEARLY_BETTER = 2.0  # in confidence

# Grey levels below which ink counts again. A pen's strokes blur together where they crowd, and
# come apart at a darker threshold.
_CORE_LEVELS = (109, 90)

_ZOOM = 1.15  # of one enlargement
_LEAST_INK = 0.4  # of the original; erosion beyond that has eaten whole strokes
_LEAST_SIDE = 12  # pixels, for a reduced glyph
_SMALL_SIDE, _ENLARGED_SIDE = 15, 28  # as training enlarges small glyphs
_LARGEST_SIDE = 256  # a larger glyph is reduced to this before versions are made of it


class CharacterReader:
    def __init__(self, classifier: Classifier, texts: Sequence[str], settings: Settings) -> None:
        self._classifier, self._texts = classifier, texts
        self._ensemble = settings.classic.ensemble
        self._listed = max(settings.output.candidates, CHOICES)
        model = classifier.model
        self._step = _MATCHER_STEP
        if settings.classic.discriminant and (model.committee or model.gaussians):
            self._step = _COMMITTEE_STEP if model.committee else _DISCRIMINANT_STEP
        self._rarities = np.array([_rarity(text) for text in texts], np.float32)
        ids, trained = model.unicharset.ids, set(model.unichars.tolist())
        pairs = ([ids.get(text, -1) for text in twins] for twins in _TWINS)
        self.twins = [p for p in pairs if trained.issuperset(p) and classifier.allowed[p].all()]

    def read(self, line: InkLine, image: Bytes | None = None) -> tuple[Word, ...]:
        """`image` is the picture that the line was cut from."""
        left, top, width, height = cv2.boundingRect(line.ink)
        if not width:
            return ()
        box = Box(left, top, left + width, top + height)
        cut = line.ink[top : box.bottom, left : box.right]
        inks = [cut, *versions(cut, self._ensemble)]
        if self._classifier.panel:
            inks += cores(cut, line.gray[top : box.bottom, left : box.right])
        weights = self._weights_alone(inks, line.frame.box(box))
        if image is not None and max(image.shape) <= _LARGEST_SIDE:
            whole = Box(0, 0, *image.shape[1::-1])
            for other in (self._weights_alone([ink], whole) for ink in _tight_glyphs(image)):
                if other.sum() > weights.sum() + _CLEARLY_BETTER:
                    box, weights = line.frame.inverse().box(whole), other
        glyph = self.glyph(box, weights)
        return (Word((glyph,), glyph.confidence),)

    def _weights_alone(self, inks: Sequence[Ink], box: Box) -> Floats:
        """Of versions of one glyph, which has this box in the image."""
        table = self._table(*self._readings(inks))
        least = np.minimum(table.min(axis=1, keepdims=True), 1)
        by_shape = np.exp((least - table) / self._step)
        odds = by_shape.copy()
        for twins in self.twins:
            best = odds[:, twins].max(axis=1, keepdims=True)
            odds[:, twins] = np.minimum(odds[:, twins] * np.exp(_TWIN_REACH), best)
        odds *= np.exp(-self._rarities)
        if (scale := self._classifier.model.scale) is not None:
            medians, deviations = scale.T
            off = (np.log(max(box.width, box.height, 1)) - medians) / np.maximum(deviations, 1e-3)
            odds += _SAME_SIZE * by_shape * np.exp(-(off**2) / 2)
        return np.asarray(_shared_out(odds, least).mean(axis=0))

    def _readings(self, inks: Sequence[Ink]) -> tuple[Ints, Floats]:
        polygons = trace_images(inks)
        wires = features.moments(polygons)
        points = features.short_features(polygons, features.glyph_frames(wires))
        # Any frame will do: off a line, only the ratio of the two spreads is looked at.
        heights = np.array([max(ink.shape) for ink in inks], np.float32)
        sizes = features.sizes(wires, heights, heights)
        choices = self._classifier.by_shape(points, sizes, on_line=False)
        return choices.unichars, self._classifier.with_size(choices, sizes, None)

    def weights(self, unichars: Ints, distances: Floats) -> Floats:
        """(G, K) choices -> (G, unichars): each reading's chance times how well the best fits."""
        table = self._table(unichars, distances)
        least = np.minimum(table.min(axis=1, keepdims=True), 1)
        return _shared_out(np.exp((least - table) / self._step), least)

    def _table(self, unichars: Ints, distances: Floats) -> Floats:
        table = np.full((len(unichars), len(self._texts) + 1), np.inf)  # the last is for id -1
        np.put_along_axis(table, unichars, distances, 1)
        return np.asarray(table[:, :-1])

    def glyph(self, box: Box, weights: Floats) -> Glyph:
        """From one row of `weights`."""
        order = np.argsort(-weights, kind="stable")[: min(self._listed, np.count_nonzero(weights))]
        found = zip(order.tolist(), weights[order].tolist(), strict=True)
        candidates = [Candidate(self._texts[unichar], weight) for unichar, weight in found]
        best, *others = candidates or [self._guess()]
        return Glyph(best.text, box, best.confidence, tuple(others))

    def _guess(self) -> Candidate:
        """For dust, whose outlines are too small to have features."""
        allowed = compress(self._texts, self._classifier.allowed)
        return Candidate(min(allowed, key=lambda text: text != "."), 0.0)


def _shared_out(odds: Floats, least: Floats) -> Floats:
    chances = odds / np.maximum(odds.sum(axis=1, keepdims=True), 1e-300)
    return np.asarray(100 * (1 - least) * chances)


def _tight_glyphs(image: Bytes) -> Iterator[Ink]:
    """The dark part and the light, if either may be a glyph cut out with no paper round it.

    Only its reading can then tell ink from paper.
    """
    gray = image if image.ndim == 2 else cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)
    zoom = min(round(_ENLARGED_SIDE / max(gray.shape)), 4) if max(gray.shape) < _SMALL_SIDE else 1
    gray = cv2.resize(gray, None, None, zoom, zoom, cv2.INTER_CUBIC)
    light = np.asarray(cv2.threshold(gray, 0, 1, cv2.THRESH_OTSU)[1], np.uint8)
    for ink in (1 - light, light):
        sides = ink[:zoom], ink[-zoom:], ink[:, :zoom], ink[:, -zoom:]
        if all(side.any() for side in sides) and not all(side.all() for side in sides):
            yield ink


def _rarity(text: str) -> float:
    category = unicodedata.category(text[:1] or " ")
    if len(text) == 1 and text.isascii():
        return {"Nd": 0.0, "Lu": _CAPITAL, "Ll": _LETTER}.get(category, _SIGN)
    if category in ("Lu", "Ll"):
        is_latin = "LATIN" in unicodedata.name(text[0], "")
        return _UNCOMMON_LETTER if is_latin else _CAPITAL if category == "Lu" else _LETTER
    return _CAPITAL if category in ("Nd", "Lo", "Co") else _RARE


def cores(ink: Ink, gray: Gray) -> Iterator[Ink]:
    """The darker parts of the ink, where those differ from it and still show the glyph."""
    area = np.count_nonzero(ink)
    for level in _CORE_LEVELS:
        core = ink & (gray < level)
        if _LEAST_INK * area <= np.count_nonzero(core) < area:
            yield core


def versions(ink: Ink, count: int) -> Iterator[Ink]:
    """The glyph dilated, eroded, enlarged and reduced `count` times each (Li et al., 2016, §V.B).

    Each step of dilation or erosion changes the width of strokes by a pixel.
    """
    if count and max(ink.shape) > _LARGEST_SIDE:
        ink = _zoomed(ink, _LARGEST_SIDE / max(ink.shape))
    padded = np.pad(ink, count)
    for step in range(1, count + 1):
        square = np.ones((step + 1, step + 1), np.uint8)
        yield np.asarray(cv2.dilate(padded, square), np.uint8)
        eroded = np.asarray(cv2.erode(padded, square), np.uint8)
        if np.count_nonzero(eroded) >= _LEAST_INK * np.count_nonzero(ink):
            yield eroded
        yield _zoomed(ink, _ZOOM**step)
        if max(ink.shape) / _ZOOM**step >= _LEAST_SIDE:
            yield _zoomed(ink, _ZOOM**-step)


def _zoomed(ink: Ink, scale: float) -> Ink:
    height, width = (max(round(side * scale), 1) for side in ink.shape)
    method = cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
    gray = cv2.resize(ink * np.uint8(255), (width, height), interpolation=method)
    return np.asarray(gray >= 128).view(np.uint8)
