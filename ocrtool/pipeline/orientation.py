"""Setting a page upright, and those of its blocks that lie sideways.

Shapes come first: the spacing of letters shows whether lines run across or down, and
`layout/script_detector.py` which way up they are. A clearly upright page is settled by that alone.
Otherwise a few lines are read each way, so a model for an unusual alphabet has its say.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ocrtool.engines.interface import Engine
from ocrtool.layout.finder import Layout, LineFinder
from ocrtool.layout.script_detector import ScriptEstimate, detect_script
from ocrtool.layout.textline import Region, TextLine
from ocrtool.layout.turning import flipped, with_upright_glyphs
from ocrtool.page import Orientation
from ocrtool.pipeline.judge import Rate
from ocrtool.pipeline.lattice import WordLattice, readings_of
from ocrtool.settings import PageMode, Settings

TURNING_MODES = frozenset(map(PageMode, (0, 1, 2, 3, 12)))
_TRUSTED = 4.0  # an estimate of upright with this confidence is not checked by reading
_LINES_TRIED = 4
_ILLEGIBLE = 60.0  # points of readability, below which a strong reader tries too
_LONG = 8  # x-heights: ink that lines up so far is hardly part of a picture
_LEAD = 8.0  # points of readability by which a turned reading must win, if shapes are silent
_SHORT_LEAD = 250.0  # if more, this over the text's length in x-heights: "no" turned over is "ou"
_MOST_CREDIT = 20.0  # points that an estimate can be worth, at one for each of its own


class TrialReader(NamedTuple):
    """What reads a few lines each way, and what rates its readings."""

    engines: Sequence[Engine]
    rate: Rate


def upright_layout(
    finder: LineFinder, settings: Settings, may_turn: bool, trial: TrialReader | None = None
) -> Layout:
    """The page's layout with every line upright. Its boxes stay in the frame of the scan."""
    if may_turn:
        layout, vertical = _turn_upright(finder, settings, trial)
    else:
        layout, vertical = finder.find(), settings.page_mode == PageMode.SINGLE_BLOCK_VERT_TEXT
    regions = [
        _either_way(region, trial) if region.sideways else region for region in layout.regions
    ]
    if vertical:
        regions = [r if r.sideways else r.mapped(_as_column) for r in regions]
    if trial:
        regions = _as_the_model_reads(regions, trial)
    return replace(layout, regions=tuple(regions))


def _turn_upright(
    finder: LineFinder, settings: Settings, trial: TrialReader | None
) -> tuple[Layout, bool]:
    """(the layout at the turn that makes lines run across, whether the writing is vertical)."""
    first = 270 if finder.runs_down() else 0
    estimate = detect_script(_main_lines(finder.find(first)), settings.page_mode != PageMode.AUTO)
    if estimate is None or estimate.confidence < _TRUSTED:  # spacing misleads where words are blobs
        is_short = not first and estimate and estimate.windows < settings.layout.least_characters
        if is_short and _readability(_main_lines(finder.find(0)), trial) > 100 - _LEAD:
            return finder.find(0), False
        other = detect_script(_main_lines(finder.find(270 - first)))
        if other and other.confidence > max(estimate.confidence if estimate else 0, _TRUSTED):
            first, estimate = 270 - first, other
    if estimate is None:
        return finder.find(0), False
    lines = _main_lines(finder.find(first))
    vertical = estimate.turn in (90, 270) and estimate.confidence >= _TRUSTED
    if first and settings.layout.square and estimate.confidence < _TRUSTED:
        vertical = _are_columns(lines, trial)
        estimate = estimate._replace(turn=90) if vertical else estimate
    # Vertical writing is read with its glyphs lying anticlockwise, which is an estimate of 90.
    turn = (first + 180 * (estimate.turn >= 180)) % 360
    if not vertical and (turn or estimate.confidence < _TRUSTED):
        choices = {first: lines, (first + 180) % 360: [flipped(line) for line in _sample(lines)]}
        if first:
            choices[0] = _main_lines(finder.find(0)) if estimate.confidence < 2 * _TRUSTED else []
        turn = _best_turn(choices, turn, estimate, trial)

    layout = finder.find(turn)
    if estimate.windows >= settings.layout.least_characters or turn:
        rotate = (turn + 90 * vertical) % 360
        agreed = rotate == (first + estimate.turn) % 360
        found = Orientation(
            rotate, estimate.confidence * agreed, estimate.script, estimate.script_confidence
        )
        layout = replace(layout, orientation=found)
    return layout, vertical


def _are_columns(lines: Sequence[TextLine], trial: TrialReader | None) -> bool:
    """For too few characters to judge by shape: whether they read best as vertical writing."""
    if not (trial and trial.engines[0].reads_columns):
        return False
    lines = _sample(lines)
    ways = ([*map(_as_column, lines)], lines, [*map(flipped, lines)])
    columns, *turned = (_readability(way, trial) for way in ways)
    return columns > max(turned)


def _main_lines(layout: Layout) -> list[TextLine]:
    """The lines of ink that run across, unless a detector found far more."""
    lines = [line for region in layout.regions if not region.sideways for line in region.lines]
    inked, detected = ([line for line in lines if bool(line.ink) == has] for has in (True, False))
    trusted = sum(line.length for line in inked if not line.noise_score and line.length > _LONG)
    return inked if 1.5 * trusted >= sum(line.length for line in detected) else detected


def _best_turn(
    choices: Mapping[int, Sequence[TextLine]],
    estimated: int,
    estimate: ScriptEstimate,
    trial: TrialReader | None,
) -> int:
    """The turn whose lines read best, with credit to the `estimated` one and to no turn."""
    length = max(sum(line.length for line in lines) for lines in choices.values())
    lead = max(_LEAD, _SHORT_LEAD / max(length, 1)) * (1 if trial else 0.25)
    best, most = 0, -math.inf
    for turn in sorted((turn for turn in choices if choices[turn]), key=bool):
        credit = lead * (turn == 0) + min(estimate.confidence, _MOST_CREDIT) * (turn == estimated)
        if 100 + credit > most and (score := _readability(choices[turn], trial) + credit) > most:
            best, most = turn, score
    return best


def _sample(lines: Sequence[TextLine]) -> list[TextLine]:
    longest = sorted(lines, key=lambda line: (line.noise_score, -line.length))
    return longest[:_LINES_TRIED]


def _readability(lines: Sequence[TextLine], trial: TrialReader | None) -> float:
    """The percentage of a sample's characters that the judge holds to be right."""
    if trial is None:
        return 0.0
    lines = _sample(lines)
    best = max(_right_share(lines, engine, trial.rate) for engine in trial.engines)
    if best < _ILLEGIBLE and trial.engines[0].reads_pixels:  # as handwriting is to a print model
        bare = [replace(line, ink=None) for line in lines if line.ink and line.image is not None]
        return max(best, _right_share(bare, trial.engines[0], trial.rate))
    return best


def _right_share(lines: Sequence[TextLine], engine: Engine, rate: Rate) -> float:
    lattice = WordLattice(readings_of(lines, [engine]))
    right = lattice.lengths @ rate(lattice, Layout(())).accuracy
    return 100 * float(right) / max(int(lattice.lengths.sum()), 1)


def _either_way(region: Region, trial: TrialReader | None) -> Region:
    """A sideways block as it is or upside down, whichever reads better."""
    estimate = detect_script(region.lines)
    if estimate is None:
        return region
    other_way = [flipped(line) for line in _sample(region.lines)]
    if estimate.confidence >= _TRUSTED and estimate.turn in (90, 270):
        return (region.mapped(flipped) if estimate.turn == 270 else region).mapped(_as_column)
    if estimate.confidence < _TRUSTED and _are_columns(other_way, trial):
        return region.mapped(flipped).mapped(_as_column)
    choices = {90: region.lines, 270: other_way}
    turn = _best_turn(choices, 270 if estimate.turn >= 180 else 90, estimate, trial)
    return region if turn == 90 else region.mapped(flipped)


def _as_the_model_reads(regions: list[Region], trial: TrialReader) -> list[Region]:
    """Models for vertical writing read its glyphs lying down; all others need them stood up."""
    lines = _sample([line for region in regions for line in region.lines if line.vertical])
    if not lines or trial.engines[0].reads_columns:
        return regions
    stood_up = [with_upright_glyphs(line) for line in lines]
    if _readability(lines, trial) >= _readability(stood_up, trial):
        return regions
    return [
        region.mapped(lambda line: with_upright_glyphs(line) if line.vertical else line)
        for region in regions
    ]


def _as_column(line: TextLine) -> TextLine:
    return replace(line, vertical=True)
