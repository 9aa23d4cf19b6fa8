"""Puts detected lines in order: columns, rows and cells, from their outlines alone."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.layout.columns import Phrases, find_columns
from ocrtool.layout.geometry import Outline
from ocrtool.layout.paragraphs import Extent, split_column
from ocrtool.layout.textline import Region, TextLine
from ocrtool.page import Box
from ocrtool.settings import PageMode

BLOCK_MODES = (PageMode.SINGLE_BLOCK, PageMode.SINGLE_BLOCK_VERT_TEXT)
_SPARSE_MODES = (PageMode.SPARSE_TEXT, PageMode.SPARSE_TEXT_OSD)
_SIDEWAYS = 1.9  # times as long as it is high; a shorter one may be one narrow character
_LETTERS = 0.5  # the share of an outline's height that most letters fill


def heading(outline: Outline, turn: int) -> float:
    """Radians clockwise, from -pi to pi, by which it is off level once the page is turned."""
    x, y = outline.top[-1] - outline.top[0]
    return math.remainder(math.atan2(y, x) + math.radians(turn), math.tau)


def upright(outline: Outline, turn: int) -> Outline:
    """The outline running rightwards on the turned page, or else upwards."""
    if abs(math.sin(heading(outline, turn))) > 0.8 and outline.width < _SIDEWAYS * outline.height:
        top, bottom = (np.array([outline.bottom[end], outline.top[end]]) for end in (0, -1))
        outline = Outline(top, bottom, round(outline.height**2 / outline.width), outline.height)
    angle = heading(outline, turn)
    backwards = angle > 0 if is_sideways(outline, turn) else abs(angle) > math.pi / 2
    return outline.flipped() if backwards else outline


def is_sideways(outline: Outline, turn: int) -> bool:
    return abs(math.sin(heading(outline, turn))) > 0.8


def tilt(lines: Sequence[TextLine], turn: int) -> float:
    """The usual `heading` of the lines that run across."""
    level = [line.outline for line in lines if not is_sideways(line.outline, turn)]
    angles = np.array([heading(outline, turn) for outline in level] or [0])
    return bx.weighted_median(angles, np.array([outline.width for outline in level] or [1]))


def bands(lines: Sequence[TextLine], angle: float) -> Array:
    """Boxes round the lines' letters, in axes turned clockwise by `angle`."""
    axes = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
    boxes = np.empty((len(lines), 4), np.float32)
    for box, line in zip(boxes, lines, strict=True):
        x, y = ((line.outline.top + line.outline.bottom) / 2 @ axes).T
        half = _LETTERS * line.outline.scale * line.outline.height / 2
        inset = min(half, np.ptp(x) / 4)
        box[:] = x.min() + inset, y.mean() - half, x.max() - inset + 1, y.mean() + half
    return boxes


def arranged(
    lines: Sequence[TextLine], turn: int, mode: PageMode, right_to_left: bool
) -> list[Region]:
    """Regions in reading order, of lines that are `upright`. Sideways ones come last."""
    sideways = [_region([[[line]]]) for line in lines if is_sideways(line.outline, turn)]
    sideways = [replace(region, sideways=True) for region in sideways]
    lines = [line for line in lines if not is_sideways(line.outline, turn)]
    if not lines:
        return sideways
    boxes = bands(lines, tilt(lines, turn) - math.radians(turn))
    columns = [np.arange(len(lines))]
    if mode not in (*BLOCK_MODES, *_SPARSE_MODES, PageMode.SINGLE_COLUMN):
        phrases = Phrases(boxes, bx.widths(boxes), np.zeros(len(lines), np.bool_), 0.5)
        trusted, size = bx.widths(boxes) > 2 * bx.heights(boxes), bx.median(bx.heights(boxes))
        columns = find_columns(phrases, trusted, np.empty((0, 4)), size, not right_to_left)
    regions = []
    for column in columns:
        rows = _rows(boxes, column)
        cells = [[lines[index] for index in row] for row in rows]
        if mode in _SPARSE_MODES:
            regions += [_region([[[cell]]]) for row in cells for cell in row]
            continue
        for block in split_column([_extent(boxes[row]) for row in rows], mode in BLOCK_MODES):
            regions.append(_region([cells[part.start : part.stop] for part in block]))
    return regions + sideways


def _rows(boxes: Array, chosen: Array) -> list[list[int]]:
    """From the top down, each from left to right. A box joins a row that its neighbour is in."""
    rows: list[list[int]] = []
    for index in chosen[np.argsort(boxes[chosen, 1] + boxes[chosen, 3])].tolist():
        box = boxes[index]
        for row in reversed(rows[-3:]):
            overlaps = bx.shared(boxes[row], box, 0)
            nearest = boxes[row[overlaps.argmax()]]
            height = min(nearest[3] - nearest[1], box[3] - box[1])
            if overlaps.max() < height and bx.shared(nearest, box, 1) > 0.3 * height:
                row.append(index)
                break
        else:
            rows.append([index])
    return [sorted(row, key=lambda index: boxes[index, 0]) for row in rows]


def _extent(row: Array) -> Extent:
    left, top, right, bottom = row[bx.widths(row).argmax()].tolist()
    return Extent(
        min(left, row[0, 0]), max(right, row[-1, 2]), bottom, 0.8 * (bottom - top), len(row)
    )


def _region(paragraphs: Sequence[Sequence[Sequence[TextLine]]]) -> Region:
    """Of paragraphs of rows of cells."""
    lines = tuple(
        tuple(replace(cell, continues=place > 0) for row in rows for place, cell in enumerate(row))
        for rows in paragraphs
    )
    return Region(Box.around(line.outline.box for part in lines for line in part), lines)
