"""Which way detected lines run, from their outlines alone."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.geometry import Outline
from ocrtool.layout.textline import Region, TextLine
from ocrtool.page import Box

_SIDEWAYS = 1.9  # times as long as it is high; a shorter one may be one narrow character


def heading(outline: Outline, turn: int) -> float:
    """Radians clockwise, from -pi to pi, by which it is off level once the page is turned."""
    x, y = outline.top[-1] - outline.top[0]
    return math.remainder(math.atan2(y, x) + math.radians(turn), math.tau)


def upright(outline: Outline, turn: int) -> Outline:
    """The outline running rightwards on the turned page, or else upwards."""
    if abs(math.sin(heading(outline, turn))) > 0.8 and outline.width < _SIDEWAYS * outline.height:
        top, bottom = (np.array([outline.bottom[end], outline.top[end]]) for end in (0, -1))
        outline = replace(
            outline, top=top, bottom=bottom, width=round(outline.height**2 / outline.width)
        )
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


def arranged(lines: Sequence[TextLine], turn: int) -> list[Region]:
    """A region of the `upright` lines that run across, and then one for each sideways line."""
    across = tuple(line for line in lines if not is_sideways(line.outline, turn))
    regions = [Region(Box.around(line.outline.box for line in across), across)] if across else []
    sideways = (line for line in lines if is_sideways(line.outline, turn))
    return regions + [Region(line.outline.box, (line,), sideways=True) for line in sideways]
