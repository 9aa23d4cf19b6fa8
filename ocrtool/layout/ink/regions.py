"""From strips to finished lines. Columns are left to `structure`, once the lines are read."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.assignment import assign_blobs
from ocrtool.layout.ink.cleaning import InkPage
from ocrtool.layout.ink.cutting import cut_line, in_usual_proportions
from ocrtool.layout.ink.dropcaps import shrink_onto
from ocrtool.layout.ink.noise import SUSPECT
from ocrtool.layout.ink.parts import Parts
from ocrtool.layout.ink.rows import Row, fit_rows
from ocrtool.layout.ink.strips import Strips, join_rows
from ocrtool.layout.textline import Region, TextLine

_CELL_GAP = 4.0  # band heights; more than any space between words
_UNLIKE_GAP = 1.8
_LONG, _STEP = 12.0, 0.2


@dataclass(eq=False)
class Cell:
    """A stretch of a row with no wide gap in it. In prose, the whole row."""

    number: int  # of its row
    row: Row
    noise_score: float
    members: Array = field(default_factory=lambda: np.empty(0, np.intp))


def text_regions(page: InkPage, found: Parts) -> list[Region]:
    if not len(found.strips):
        return []
    cells = _cells(page, found)
    blobs = found.blobs
    owners = assign_blobs(blobs, found.loose, [cell.row for cell in cells], page.square)
    for cell, members in zip(cells, bx.groups(owners, len(cells)), strict=True):
        cell.members = members
    cells = [cell for cell in cells if len(cell.members)]
    cells += _dash_cells(blobs, found.loose[owners[found.loose] == -1], cells)
    cells.sort(key=lambda cell: (cell.number, cell.row.left))
    page, blobs = _add_drop_capitals(page, blobs, found.drop_capitals, cells)
    return [_region(page, blobs, cells)] if cells else []


def _cells(page: InkPage, found: Parts) -> list[Cell]:
    strips = found.strips
    ruled_off = np.zeros(len(strips), np.bool_)  # has a vertical rule just before it
    before = strips.bands.copy()
    before[:, 0], before[:, 2] = before[:, 0] - _CELL_GAP * strips.heights, before[:, 0] + 1
    ruled_off[bx.intersecting(before, bx.levelled(found.vertical_rules, page.slope))[0]] = True
    pieces = [
        (number, piece)
        for number, row in enumerate(join_rows(strips, np.arange(len(strips))))
        for piece in _split_row(strips, row, ruled_off, found.noise_scores > SUSPECT)
    ]
    fitted = fit_rows(found.blobs, [strips.blobs_of(piece) for *_, piece in pieces], page.slope)
    return [
        Cell(number, row, float(found.noise_scores[piece].min()))
        for (number, piece), row in zip(pieces, fitted, strict=True)
    ]


def _split_row(strips: Strips, row: Array, ruled_off: Array, suspect: Array) -> list[Array]:
    if len(row) == 1:
        return [row]
    bands, tall = strips.bands[row], strips.heights[row]
    gaps = bands[1:, 0] - np.maximum.accumulate(bands[:-1, 2])
    apart = (gaps > _CELL_GAP * np.maximum(tall[1:], tall[:-1])) | (ruled_off[row[1:]] & (gaps > 0))
    # Text of another size or level, as where a form was filled in, needs a baseline of its own;
    # and what may be dirt must be judged by itself.
    sure = strips.wordy[row]
    unlike = np.abs(np.diff(bands[:, 3])) > 0.35 * np.minimum(tall[1:], tall[:-1])
    unlike |= np.abs(np.diff(np.log(tall))) > 0.5
    unlike |= suspect[row[1:]] != suspect[row[:-1]]
    spaced = gaps > _UNLIKE_GAP * np.minimum(tall[1:], tall[:-1])
    apart |= unlike & spaced & (sure[1:] | sure[:-1])
    # Two long strips with a step between them are lines of two columns.
    steps = strips.ends[row[1:], :2] - strips.ends[row[:-1], 2:]
    step = np.abs(steps).min(axis=1) * (steps.prod(axis=1) > 0)
    is_long = strips.widths[row] > _LONG * tall
    apart |= is_long[1:] & is_long[:-1] & (step > _STEP * np.maximum(tall[1:], tall[:-1]))
    return np.split(row, np.flatnonzero(apart) + 1)


def _dash_cells(blobs: Blobs, unowned: Array, cells: Sequence[Cell]) -> list[Cell]:
    """Cells of a table that hold only a dash: on a row's level, in a column or between two."""
    dashes = unowned[blobs.widths[unowned] > 1.6 * blobs.heights[unowned]]
    if not len(dashes) or not cells:
        return []
    x, y = bx.centres(blobs.boxes[dashes])
    lefts, rights, units, bases = np.array(
        [(c.row.left, c.row.right, c.row.metrics.x_height, c.row.baseline.ys.mean()) for c in cells]
    ).T
    numbers = np.array([cell.number for cell in cells])
    levels = np.stack(
        [lefts - 80 * units, bases - 0.9 * units, rights + 80 * units, bases - 0.15 * units], 1
    )
    dash, cell = bx.intersecting(np.stack([x, y, x + 1, y + 0.01], axis=1), levels)
    picks = bx.group_argmin(dash, np.maximum(lefts[cell] - x[dash], x[dash] - rights[cell]))
    result = []
    for index, host in zip(dash[picks].tolist(), cell[picks].tolist(), strict=True):
        box, unit = blobs.box(dashes[index]), units[host]
        in_line = (
            (lefts < box.right + unit) & (rights > box.left - unit) & (rights - lefts < 14 * unit)
        )
        in_line &= np.abs(bases - bases[host]) < 16 * unit
        in_column, in_row = np.count_nonzero(in_line) > 1, numbers == numbers[host]
        between = rights[in_row].min() < box.left and box.right < lefts[in_row].max()
        if 0.35 * unit < box.width < 3 * unit and (in_column or between):
            row = cells[host].row._replace(left=box.left, right=box.right)
            noise_score = 0.0 if in_column else SUSPECT
            result.append(
                replace(cells[host], row=row, noise_score=noise_score, members=dashes[[index]])
            )
    return result


def _add_drop_capitals(
    page: InkPage, blobs: Blobs, capitals: dict[int, int], cells: Sequence[Cell]
) -> tuple[InkPage, Blobs]:
    if not capitals:
        return page, blobs
    gray = page.gray.copy()
    for cell in cells:
        for letter in capitals.keys() & cell.row.letters.tolist():
            small, cell.row = shrink_onto(blobs, capitals[letter], cell.row)
            box = bx.around(np.concatenate([blobs.boxes[[capitals[letter]]], small.boxes]))
            right = min(box.right, blobs.box(capitals[letter]).right + 1)
            gray[box.top : box.bottom, box.left : right] = 255
            small.paint(np.arange(len(small)), gray, 0)
            cell.members = np.concatenate([cell.members, len(blobs) + np.arange(len(small))])
            blobs = Blobs.joined([blobs, small])
    return replace(page, shades=None if page.shades is None else gray), blobs


def _region(page: InkPage, blobs: Blobs, cells: Sequence[Cell]) -> Region:
    lines = []
    for cell in cells:
        line = cut_line(page, blobs, cell.members, cell.row)
        if not page.square:
            line = in_usual_proportions(line, blobs.boxes[cell.row.letters])
        lines.append(replace(TextLine.of(line), noise_score=cell.noise_score))
    members = np.concatenate([cell.members for cell in cells])
    return Region(page.frame.box(bx.around(blobs.boxes[members])), tuple(lines))
