"""A line's ink -> glyphs: its size is measured, broken glyphs are joined, touching ones split."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ocrtool.engines.template.matcher import Matcher
from ocrtool.engines.template.splitting import Splitter, share_out
from ocrtool.engines.template.typeface import Typeface
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import weighted_median
from ocrtool.layout.textline import InkLine
from ocrtool.page import Box
from ocrtool.settings import TemplateSettings
from ocrtool.support.arrays import Floats, Ink

_SURE = 0.9  # a glyph with this score is not worth splitting
_TELLING = 0.65  # one with this score shows the size of its line
_SPECK = 0.45  # of the smallest class; smaller ink that stands alone is dirt
_MOST_PIECES = 8
_WIDEST_JOIN = 1.25  # of the widest class
_WIDEST_BREAK = 0.5  # x-heights of paper inside a glyph
_CLOSE = 0.1  # x-heights; doubtful glyphs this near each other are split as one
_PER_GLYPH = 0.015  # square x-heights of mismatched ink that a further glyph must make up for
_SPLIT_DOUBT = 1.25  # parts score well for having been cut to fit their templates
_PER_STACKING = 0.3  # square x-heights, for parting marks that stand one over the other
# How far a glyph's height and level may be off for nothing, in x-heights, and the price of more.
_SIZE_SLACK, _LEVEL_SLACK = 0.1, 0.15
_MISFIT = 0.6


class Piece(NamedTuple):
    box: Box
    ink: Ink  # as large as the box


class Match(NamedTuple):
    piece: Piece
    scores: Floats  # (C,)

    @property
    def score(self) -> float:
        return float(self.scores.max())


@dataclass(frozen=True, eq=False)
class Ruler:
    """A guess at how a line is set."""

    x_height: float
    baseline: Floats
    zoom: float  # the line's pixels to one of the image


def tight(ink: Ink, left: int = 0, top: int = 0) -> Piece | None:
    rows, columns = np.flatnonzero(ink.any(axis=1)), np.flatnonzero(ink.any(axis=0))
    if not len(rows):
        return None
    y, x, bottom, right = int(rows[0]), int(columns[0]), int(rows[-1]) + 1, int(columns[-1]) + 1
    return Piece(Box(left + x, top + y, left + right, top + bottom), ink[y:bottom, x:right])


def zoom_of(line: InkLine) -> float:
    return float(1 / np.hypot(line.frame.xy, line.frame.yy))


def fitted(scores: Floats, face: Typeface, heights: Floats, middles: Floats) -> Floats:
    """(G, C) scores, lowered where a glyph's height or level does not suit the class.

    Correlation knows nothing of those, and they alone tell , from ’ and o from O.
    """
    misfits = np.maximum(np.abs(heights[:, None] - face.heights) - _SIZE_SLACK, 0)
    misfits += np.maximum(np.abs(middles[:, None] - face.middles) - _LEVEL_SLACK, 0)
    return np.asarray(scores * np.exp(-_MISFIT * misfits), np.float32)


class LineReader:
    def __init__(self, face: Typeface, matcher: Matcher, settings: TemplateSettings) -> None:
        self._face, self._matcher, self._settings = face, matcher, settings
        self._splitter = Splitter(face) if settings.split != "none" else None

    def read(self, line: InkLine) -> tuple[list[Match], float]:
        """The glyphs from left to right, and the x-height at which they read best."""
        marks = _marks(line.ink)
        if not marks:
            return [], line.x_height
        alone = self._matcher.scores([mark.ink for mark in marks], zoom_of(line))
        readings = []
        for ruler in self._rulers(line, marks, alone):
            matches = self._split(self._joined(marks, alone, ruler), ruler)
            readings.append((matches, ruler.x_height))
        ink = int(np.count_nonzero(line.ink))
        return max(readings, key=lambda reading: _explained(reading[0], ink))

    def _rulers(self, line: InkLine, marks: list[Piece], alone: Floats) -> list[Ruler]:
        """Glyphs that match well give away the line's size. Without any, several are tried."""
        face, zoom = self._face, zoom_of(line)
        left, top, right, bottom = np.array([mark.box for mark in marks]).T
        best, scores = alone.argmax(axis=1), alone.max(axis=1)
        heights, areas = bottom - top, np.array([np.count_nonzero(mark.ink) for mark in marks])
        tall = heights >= 0.6 * weighted_median(heights, areas)
        weights = areas * scores**4 * (tall & (scores >= _TELLING))
        x_height = weighted_median(heights / face.heights[best], weights)
        if not self._settings.scaled:
            sizes = [face.native_x_height * zoom]
        elif areas[weights > 0].sum() > 0.5 * areas.sum():
            sizes = [x_height]
        else:
            height = weighted_median(heights, areas)
            sizes = [x_height] * bool(weights.any())
            # The tallest ink may be a usual glyph, several a little out of line, or a small letter.
            usual, tallest = float(np.median(face.heights)), float(face.heights.max())
            guesses = (height / usual, 0.96 * height / usual, height / tallest, height)
            for size in (*guesses, line.x_height):
                sizes += [size] * all(abs(size / other - 1) > 0.03 for other in sizes)
        rulers = []
        for size in sizes:
            feet = (top + bottom) / 2 + face.middles[best] * size
            errors = feet - line.baseline[(left + right) // 2]
            drop = weighted_median(errors, weights) if weights.any() else 0.0
            rulers.append(Ruler(max(size, 1.0), line.baseline + drop, zoom))
        return rulers

    def _matches(
        self, pieces: list[Piece], ruler: Ruler, scores: Floats | None = None
    ) -> list[Match]:
        if not pieces:
            return []
        if scores is None:
            scores = self._matcher.scores([piece.ink for piece in pieces], ruler.zoom)
        left, top, right, bottom = np.array([piece.box for piece in pieces]).T
        middles = ruler.baseline[(left + right) // 2] - (top + bottom) / 2
        heights, middles = np.array([bottom - top, middles]) / ruler.x_height
        return list(map(Match, pieces, fitted(scores, self._face, heights, middles)))

    def _joined(self, marks: list[Piece], alone: Floats, ruler: Ruler) -> list[Match]:
        """The cheapest way to take the marks in runs, each run one glyph. Specks may be dropped."""
        runs = list(self._runs(marks, ruler.x_height))
        unions = [_union(marks[first:end]) for first, end in runs]
        runs += [(first, first + 1) for first in range(len(marks))]
        matches = self._matches(unions, ruler) + self._matches(marks, ruler, alone)
        smallest = _SPECK * np.maximum(self._face.heights, self._face.widths).min() * ruler.x_height
        totals = [0.0] + [np.inf] * len(marks)
        steps: list[tuple[int, Match | None]] = [(0, None)] * len(totals)
        for (first, end), match in sorted(zip(runs, matches, strict=True), key=lambda e: e[0]):
            is_dirt = max(match.piece.ink.shape) < smallest
            total = totals[first] + (_area(match) if is_dirt else _cost([match], ruler))
            if end < len(marks) and not is_dirt:
                total += _PER_STACKING * ruler.x_height**2 * _stacked(marks[end - 1], marks[end])
            if total < totals[end]:
                totals[end], steps[end] = total, (first, None if is_dirt else match)
        chosen, end = [], len(marks)
        while end:
            end, step = steps[end]
            chosen += [step] if step else []
        return chosen[::-1]

    def _runs(self, marks: list[Piece], x_height: float) -> list[tuple[int, int]]:
        """The first and the end of each run of several marks that could be one glyph."""
        widest, runs = _WIDEST_JOIN * float(self._face.widths.max()) * x_height, []
        for first, mark in enumerate(marks):
            left, _, right, _ = mark.box
            for last in range(first + 1, min(first + _MOST_PIECES, len(marks))):
                box = marks[last].box
                gap, left, right = box.left - right, min(left, box.left), max(right, box.right)
                if gap > _WIDEST_BREAK * x_height or right - left > widest:
                    break
                runs.append((first, last + 1))
        return runs

    def _split(self, matches: list[Match], ruler: Ruler) -> list[Match]:
        groups: list[list[Match]] = []
        for match in matches:
            last = groups[-1][-1] if groups else None
            close = last and match.piece.box.left - last.piece.box.right < _CLOSE * ruler.x_height
            if last and close and max(last.score, match.score) < _TELLING:
                groups[-1].append(match)
            else:
                groups.append([match])
        return [match for group in groups for match in self._split_group(group, ruler)]

    def _split_group(self, group: list[Match], ruler: Ruler) -> list[Match]:
        if self._splitter is None or group[0].score >= _SURE:
            return group
        box, ink = _union([match.piece for match in group])
        if box.width < 1.5 * self._face.widths.min() * ruler.x_height:
            return group
        greedy = self._settings.split == "greedy"
        placements = self._splitter.split(ink, ruler.x_height, greedy=greedy)
        if len(placements) < 2:
            return group
        parts = (tight(part, box.left + x, box.top) for x, part in share_out(ink, placements))
        apart = self._matches([part for part in parts if part], ruler)
        return (
            apart if apart and _SPLIT_DOUBT * _cost(apart, ruler) < _cost(group, ruler) else group
        )


def _marks(ink: Ink) -> list[Piece]:
    """The connected components, from left to right.

    A wide one may be characters that touch, so it keeps the dots that stand over or in it.
    """
    blobs = Blobs.of_ink(ink)
    groups: list[list[int]] = []
    reach = 0  # the right edge of the last wide component, while its group is the last
    for index in np.lexsort((-blobs.widths, blobs.boxes[:, 0])).tolist():
        box = blobs.box(index)
        if box.right <= reach:
            groups[-1].append(index)
        else:
            groups.append([index])
            reach = box.right if box.width > box.height else 0
    boxes = (Box.around(map(blobs.box, group)) for group in groups)
    marks = (Piece(box, blobs.ink(group, box)) for group, box in zip(groups, boxes, strict=True))
    return sorted(marks, key=lambda mark: mark.box.left + mark.box.right)


def _union(pieces: list[Piece]) -> Piece:
    whole = Box.around(piece.box for piece in pieces)
    canvas = np.zeros((whole.height, whole.width), np.uint8)
    for box, ink in pieces:
        canvas[box.top - whole.top :, box.left - whole.left :][: box.height, : box.width] |= ink
    return Piece(whole, canvas)


def _stacked(a: Piece, b: Piece) -> bool:
    """As the bars of = are."""
    across = min(a.box.right, b.box.right) - max(a.box.left, b.box.left)
    apart = a.box.bottom <= b.box.top or b.box.bottom <= a.box.top
    return apart and 2 * across > max(a.box.width, b.box.width)


def _area(match: Match) -> int:
    return int(np.count_nonzero(match.piece.ink))


def _explained(matches: list[Match], ink: int) -> float:
    """The share of a line's ink that the templates account for. Split glyphs may share some."""
    return sum(m.score * _area(m) for m in matches) / max(sum(map(_area, matches)), ink)


def _cost(matches: list[Match], ruler: Ruler) -> float:
    """In pixels of ink that the templates leave unexplained."""
    return sum((1 - m.score) * _area(m) + _PER_GLYPH * ruler.x_height**2 for m in matches)
