"""Text chunks: runs of words, measured in a frame where lines are level and run left to right."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby, pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from ocrtool.language.cues import is_citation
from ocrtool.language.direction import is_mostly_right_to_left
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.page import Box, Line, Point, Word

_CAPITAL = 1.42  # x-heights
_SPACE = 0.35  # sizes: the narrowest
_SAME_DIRECTION = math.radians(25)
_LOWER_CASE = re.compile("[a-zà-ÿа-я]")


class LevelView(NamedTuple):
    """The page turned so that text at `angle` is level, and mirrored if it runs leftwards."""

    angle: float = 0.0  # radians, clockwise
    mirrored: bool = False

    @property
    def matrix(self) -> Array:
        """The (2, 2) matrix that maps points of the image to points of the view."""
        cos, sin, sign = math.cos(self.angle), math.sin(self.angle), 1 - 2 * self.mirrored
        return np.array([[sign * cos, sign * sin], [-sin, cos]])

    def boxes(self, boxes: Iterable[Box], heights: Array | float = 1.0) -> Array:
        """Map the image's boxes of words to (N, 4) boxes in the view.

        Each input is taken to be the bounding box of text that is level in the view. At an angle
        near 45 degrees that does not determine the text's height, so `heights` are used.
        """
        edges = np.fromiter(chain.from_iterable(boxes), float).reshape(-1, 2, 2)
        middles, sides = edges.mean(axis=1) @ self.matrix.T, edges[:, 1] - edges[:, 0]
        cos, sin = np.abs(self.matrix[0])
        total = sides.sum(axis=1) / (cos + sin)
        if abs(cos - sin) > 0.5:
            heights = (total - (sides[:, 0] - sides[:, 1]) / (cos - sin)) / 2
        halves = np.stack([total - heights, heights * np.ones_like(total)], axis=1).clip(1) / 2
        return np.hstack([middles - halves, middles + halves])

    def in_image(self, boxes: Array) -> Array:
        """Map (N, 4) boxes of the view to their bounding boxes in the image."""
        corners = (boxes[:, [0, 1, 2, 1, 0, 3, 2, 3]].reshape(-1, 4, 2) @ self.matrix).round(3)
        return np.hstack([np.floor(corners.min(axis=1)), np.ceil(corners.max(axis=1))]).astype(int)


class WordSpan(NamedTuple):
    """A word's horizontal extent in the view."""

    left: float
    right: float
    place: int  # in the line's words
    text: str
    box: Box  # in the image


@dataclass(eq=False, slots=True)
class LinePart:
    """Consecutive words of one recognized line, with that line's baseline in the view."""

    line: Line
    spans: Sequence[WordSpan]  # from left to right
    size: float
    origin: Point  # on the baseline
    slope: float

    def y(self, x: float) -> float:
        """The height of the baseline at `x`."""
        return self.origin[1] + self.slope * (x - self.origin[0])

    def cut(self, places: Iterable[int]) -> list["LinePart"]:
        """Split before each of the words with these indices."""
        return [
            LinePart(self.line, self.spans[start:end], self.size, self.origin, self.slope)
            for start, end in pairwise([0, *places, len(self.spans)])
        ]


class Chunk:
    """Words that stand side by side: one word, a line of a cell or a column, or a whole row.

    They may come from several recognized lines, so a chunk holds a `LinePart` of each.
    """

    __slots__ = ("baseline", "left", "pieces", "right", "size", "spans", "text", "top")

    def __init__(self, pieces: Iterable[LinePart]) -> None:
        self.pieces = sorted(pieces, key=lambda piece: piece.spans[0].left)
        self.spans = [span for piece in self.pieces for span in piece.spans]
        self.left, self.right = self.spans[0].left, max([span.right for span in self.spans])
        self.text = " ".join([span.text for span in self.spans])
        main = max(self.pieces, key=lambda piece: piece.spans[-1].right - piece.spans[0].left)
        self.size = main.size
        self.baseline = main.y((main.spans[0].left + main.spans[-1].right) / 2)
        self.top = self.baseline - self.size

    @staticmethod
    def of(chunks: Sequence["Chunk"]) -> "Chunk":
        """Join chunks that stand side by side into one."""
        return chunks[0] if len(chunks) == 1 else Chunk(p for f in chunks for p in f.pieces)

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def words(self) -> list[Word]:
        return [piece.line.words[span.place] for piece in self.pieces for span in piece.spans]

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    def cut(self, starts: Sequence[float]) -> list["Chunk"]:
        """Split before each word whose left edge is one of `starts`."""
        parts: list[list[LinePart]] = [[]]
        for piece in self.pieces:
            places = [i for i, span in enumerate(piece.spans) if i and span.left in starts]
            for part in piece.cut(places):
                if parts[-1] and part.spans[0].left in starts:
                    parts.append([])
                parts[-1].append(part)
        return [Chunk(part) for part in parts]

    def at_gaps(self, least: float) -> list["Chunk"]:
        """Split at gaps of at least `least` sizes that are also wider than its usual spaces."""
        gaps = [b.left - a.right for a, b in pairwise(self.spans)]
        if max(gaps, default=0) < least * self.size:
            return [self]
        usual = min(1.25 * median(gaps), 1.4 * self.size) if len(gaps) > 3 else 0
        least = max(least * self.size, usual)
        starts = [span.left for span, gap in zip(self.spans[1:], gaps, strict=True) if gap >= least]
        return self.cut(starts) if starts else [self]

    def as_line(self, view: LevelView) -> Line:
        """The chunk as a result line, in the image's coordinates and in logical order."""
        runs = [
            (run[0].line, [span for piece in run for span in piece.spans])
            for _, group in groupby(self.pieces, lambda piece: id(piece.line))
            for run in [list(group)]
        ]
        main = max(runs, key=lambda run: len(run[1]))[0]
        if len(runs) == 1 and len(self.spans) == len(main.words):
            return main
        if any(map(str.isalpha, self.text)) and is_mostly_right_to_left(self.text) != view.mirrored:
            runs.reverse()
        words: list[Word] = []
        for (_, before), (line, spans) in pairwise([runs[0], *runs]):
            first, *rest = (line.words[place] for place in sorted(span.place for span in spans))
            is_close = abs(spans[0].left - before[-1].right) < _SPACE * self.size
            is_raised = is_close and is_citation(first.text)
            words += [replace(first, space_before=not is_raised), *rest]
        ends = (self.left, self.pieces[0].y(self.left)), (self.right, self.pieces[-1].y(self.right))
        start, end = map(tuple, (np.array(ends[:: 1 - 2 * view.mirrored]) @ view.matrix).tolist())
        return replace(main, words=tuple(words), baseline=(start, end))


Row = list[Chunk]  # from left to right


def by_direction(lines: Sequence[Line]) -> list[tuple[LevelView, list[Line]]]:
    """Group lines by their angle, with a view that levels each group. The main group is first."""
    ends = np.array([line.baseline for line in lines]).reshape(-1, 2, 2)
    steps = ends[:, 1] - ends[:, 0]
    angles, lengths = np.arctan2(steps[:, 1], steps[:, 0]), np.hypot(*steps.T) + 1e-6
    groups, waiting = [], np.arange(len(lines))
    while len(waiting):
        rounded = np.rint(angles[waiting] / (math.pi / 6)).astype(int) % 12
        guess = np.bincount(rounded, lengths[waiting]).argmax() * math.pi / 6
        offsets = (angles[waiting] - guess + math.pi) % math.tau - math.pi
        near = np.abs(offsets) < _SAME_DIRECTION
        angle = guess + bx.weighted_median(offsets[near], lengths[waiting[near]])
        own = [lines[index] for index in waiting[near].tolist()]
        sample = "".join(w.text for line in own[:: 1 + len(own) // 12] for w in line.words[:4])
        groups.append((LevelView(float(angle), is_mostly_right_to_left(sample)), own))
        waiting = waiting[~near]
    return groups


def chunks_of(lines: Sequence[Line], view: LevelView) -> list[Chunk]:
    """One chunk for each line."""
    in_image = [word.box for line in lines for word in line.words]
    boxes = view.boxes(in_image, np.array([line.ascent for line in lines for _ in line.words]))
    edges = zip(boxes[:, ::2].tolist(), in_image, strict=True)
    baselines = (np.array([line.baseline for line in lines]) @ view.matrix.T).tolist()
    chunks, first, heights = [], 0, bx.heights(boxes).tolist()
    for line, ((x0, y0), (x1, y1)) in zip(lines, baselines, strict=True):
        own = zip(enumerate(line.words), edges, strict=False)
        spans = sorted([WordSpan(x, end, i, word.text, box) for (i, word), ((x, end), box) in own])
        size = (line.ascent + _CAPITAL * line.x_height) / 2
        if not any(_LOWER_CASE.search(span.text) for span in spans):  # the x-height is a guess
            tallest = max(heights[first : first + len(spans)])
            size = min(max(tallest, 0.7 * line.ascent), line.ascent)
        first += len(spans)
        slope = (y1 - y0) / (x1 - x0) if abs(x1 - x0) > 4 * size else 0.0
        middle = (x0 + x1) / 2, (y0 + y1) / 2
        chunks.append(Chunk([LinePart(line, spans, max(size, 1.0), middle, slope)]))
    return _with_citations_lowered(chunks)


def _with_citations_lowered(chunks: list[Chunk]) -> list[Chunk]:
    """Put a raised citation that was read as a line on the baseline of the text before it."""
    if cited := [index for index, chunk in enumerate(chunks) if is_citation(chunk.text)]:
        text = text_boxes(chunks)
        feet = bx.padded(text[cited][:, [0, 3, 0, 3]], _SPACE * bx.heights(text[cited]), 0.01)
        for place, host in zip(*bx.intersecting(feet, text), strict=True):
            if host == cited[place]:
                continue
            own, level = chunks[cited[place]].pieces[0], chunks[host].pieces[0]
            chunks[cited[place]] = Chunk([replace(level, line=own.line, spans=own.spans)])
    return chunks


def text_boxes(chunks: Iterable[Chunk]) -> Array:
    """The chunks' (N, 4) boxes in the view, from the tops of capitals down to the baseline."""
    return np.array([(p.left, p.top, p.right, p.baseline) for p in chunks]).reshape(-1, 4)


def count_side_by_side(chunks: Sequence[Chunk]) -> int:
    """How many of the chunks have another on their right."""
    text = text_boxes(chunks)
    beyond = text.copy()
    beyond[:, 0], beyond[:, 2] = text[:, 2] + 0.01, text[:, 2] + 200 * bx.heights(text)
    return len(np.unique(bx.intersecting(bx.padded(beyond, 0, 0.1 * bx.heights(text)), text)[0]))


def usual_size(chunks: Sequence[Chunk]) -> float:
    """The median height of capitals, weighted by the number of characters."""
    return bx.weighted_median(*np.array([(p.size, len(p.text)) for p in chunks]).T)


def rows_of(chunks: Sequence[Chunk], reach: float = 1e6) -> list[Row]:
    """Group chunks that share a baseline and are within `reach` sizes into rows, top first."""
    if not chunks:
        return []
    chunks = sorted(chunks, key=lambda chunk: chunk.left)
    boxes = text_boxes(chunks)
    sizes = bx.heights(boxes)[:, None] * (1, 0)
    ends = np.array([(p.pieces[0].y(p.left), p.pieces[-1].y(p.right)) for p in chunks])
    boxes[:, 1::2] = ends[:, :1] - sizes
    weights = np.array([min(len(chunk.text), 6) for chunk in chunks])
    labels, _, total = bx.chain(boxes, reach, ends=ends[:, 1:] - sizes, weights=weights)
    rows = [[chunks[index] for index in row.tolist()] for row in bx.groups(labels, total)]
    return sorted(rows, key=lambda row: max(row, key=lambda chunk: chunk.width).baseline)
