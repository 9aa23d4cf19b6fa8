"""Forced alignment: which ink of a line belongs to which symbol of its text.

The first round goes by gaps, widths and heights, and by what a model read if there is one. Later
rounds add what each symbol turned out to look like in the other places where it occurs, so a
script that no model knows teaches itself.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ocrtool.layout.textline import InkLine
from ocrtool.page import Glyph
from ocrtool.support.arrays import Floats, Ints
from ocrtool.train import clustering
from ocrtool.train.align.baselines import usual_extent
from ocrtool.train.align.segments import MAX_RUN, Piece, Runs, find_runs

_ROUNDS = 3
_FAR = 100.0  # x-heights

# Costs. A glyph that looks nothing like its symbol costs about 3.
_CUT = 0.35  # for each end of a glyph that parts a blob
_OVERLAP = 1.5  # ... or that runs through other ink, for each x-height of overlap
_INNER_GAP = 0.9  # for a gap inside a glyph that is as wide as those between glyphs
_NO_SPACE = 2.0  # for a space in the text where the ink has none
_STRAY_INK = (0.25, 9.0)  # for a piece of no glyph, and for each square x-height of its ink
_NO_INK = 4.5  # for a symbol without a glyph
_AS_READ = 1.5  # saved by a glyph that the model read as this symbol
_WORST_LOOK = 3.0

_SHAPE_WEIGHTS = (2.5, 2.5, 2.5)  # of bottom, top and width, beside a picture's cells
_PICTURE_WEIGHT = 0.6
_FORM_SCATTER = 0.5  # a symbol whose glyphs differ more has several forms
_MOST_FORMS = 6
_WIDTHS = {"iIjl1.,:;!|'‘’`": 0.4, 'ftr()[]-"/J': 0.7, "mwMW—%@": 1.55}  # of an ordinary letter's

# When a line is believed: shares of its symbols.
_LEAST_PLACED = 0.7
_MOST_FORCED = 0.05  # of glyphs that needed a cut, or lack the gap that the text has
_LEAST_ALIKE = 0.55  # of glyphs that look most like their own symbol
_LEAST_INK = 0.5  # of the line's, that its glyphs hold
_FEWEST_JUDGED = 6

Match = tuple[int, int]  # the places of a symbol and of its run


@dataclass(frozen=True, eq=False)
class LineText:
    line: InkLine
    symbols: Sequence[str]  # from left to right, with spaces
    read: Sequence[Glyph] = ()  # by a model, in the line's own pixels


class _Problem:
    """One line, with the costs that do not change from round to round."""

    def __init__(self, text: LineText, runs: Runs) -> None:
        self.runs = runs
        self.places = [index for index, symbol in enumerate(text.symbols) if symbol != " "]
        self.labels = [text.symbols[index] for index in self.places]
        self.spaced = [index > 0 and text.symbols[index - 1] == " " for index in self.places]
        self.vectors = np.hstack(
            [runs.pictures * _PICTURE_WEIGHT, runs.shapes * _SHAPE_WEIGHTS], dtype=np.float32
        )
        gaps = np.sort(runs.gaps[1:-1][runs.gaps[1:-1] > 0])[::-1]
        between = max(_middle_of_first(gaps, len(self.labels) - 1), 0.08)
        space = max(0.7 * _middle_of_first(gaps, sum(self.spaced)), 0.1)
        self.space_costs = _NO_SPACE * np.clip(1 - runs.gaps / space, 0, 1)
        ends = np.where(runs.cut, _CUT, _OVERLAP * np.clip(-runs.gaps, 0, 0.5))
        self.base = ends[runs.first] + ends[runs.end] + _INNER_GAP * runs.widest_gaps / between
        inked = np.ptp(runs.edges[:, ::2]) / text.line.x_height - gaps[: len(self.labels) - 1].sum()
        self.unit = max(inked, 0.1) / sum(map(_usual_width, self.labels))
        self.as_read = _agreements(runs, text.read)
        self.matches: list[Match] = []

    def _guess(self, label: str) -> Floats:
        """What each run costs as `label`, going by size alone."""
        foot, head, width = self.runs.shapes.T
        cost = np.minimum(np.log(width / (self.unit * _usual_width(label))) ** 2, 1.5)
        if extent := usual_extent(label):
            cost += np.minimum(2 * ((foot - extent[0]) ** 2 + (head - extent[1]) ** 2), 1)
        return np.asarray(cost)

    def _costs(self, label: str, forms: Mapping[str, Floats]) -> Floats:
        """(pieces + 1, MAX_RUN): the cost of the run of each end and length as `label`."""
        look = self._guess(label)
        if label in forms:
            distances = np.square(self.vectors[:, None] - forms[label]).sum(axis=2).min(axis=1)
            look = 0.3 * look + _WORST_LOOK * distances / (distances + _WORST_LOOK)
        table = np.full((len(self.runs.gaps), MAX_RUN), np.inf, np.float32)
        cost = self.base + look - self.as_read.get(label, 0)
        table[self.runs.end, self.runs.end - self.runs.first - 1] = cost
        return table

    def solve(self, forms: Mapping[str, Floats]) -> None:
        """Viterbi over (symbols placed, pieces used)."""
        runs = self.runs
        tables = {label: self._costs(label, forms) for label in set(self.labels)}
        ends = np.arange(len(runs.gaps))
        firsts = np.maximum(ends[:, None] - 1 - np.arange(MAX_RUN), 0)
        strays = np.r_[0, np.cumsum(_STRAY_INK[0] + _STRAY_INK[1] * np.minimum(runs.areas, 0.3))]
        best, trail = strays, []
        for label, spaced in zip(self.labels, self.spaced, strict=True):
            options = (best + self.space_costs if spaced else best)[firsts] + tables[label]
            lengths = options.argmin(axis=1) + 1
            placed = options[ends, lengths - 1]
            lengths[best + _NO_INK < placed] = 0
            ahead = np.minimum(placed, best + _NO_INK) - strays
            least = np.minimum.accumulate(ahead)
            trail.append((np.maximum.accumulate(np.where(ahead == least, ends, 0)), lengths))
            best = least + strays
        self.matches = self._trace(trail)

    def is_credible(self, forms: Mapping[str, Floats]) -> bool:
        """Alignment places any text. The right one fits the gaps, or has like glyphs for like."""
        if len(self.matches) < _LEAST_PLACED * len(self.labels):
            return False
        runs = self.runs
        symbols, chosen = np.array(self.matches).T
        first = runs.first[chosen]
        squeezed = np.array(self.spaced)[symbols] & (self.space_costs[first] > _NO_SPACE / 4)
        forced = runs.cut[first] | squeezed | (self.base[chosen] > _INNER_GAP)
        inks = np.r_[0, np.cumsum(runs.areas)]
        explained = bool((inks[runs.end[chosen]] - inks[first]).sum() >= _LEAST_INK * inks[-1])
        if (explained and forced.mean() <= _MOST_FORCED) or not forms:
            return explained
        owners = np.repeat(list(forms), [len(rows) for rows in forms.values()])
        centres, labels = np.concatenate(list(forms.values())), np.array(self.labels)[symbols]
        distances = np.square(centres).sum(axis=1) - 2 * self.vectors[chosen] @ centres.T
        like = (owners[distances.argmin(axis=1)] == labels)[np.isin(labels, owners)]
        return explained if len(like) < _FEWEST_JUDGED else bool(like.mean() >= _LEAST_ALIKE)

    def _trace(self, trail: Sequence[tuple[Ints, Ints]]) -> list[Match]:
        spans = zip(self.runs.first.tolist(), self.runs.end.tolist(), strict=True)
        run_of = {span: run for run, span in enumerate(spans)}
        matches, end = [], len(self.runs.pieces)
        for symbol, (glyph_ends, lengths) in reversed(list(enumerate(trail))):
            end = int(glyph_ends[end])
            if length := int(lengths[end]):
                matches.append((symbol, run_of[end - length, end]))
                end -= length
        return matches[::-1]


def _middle_of_first(values: Floats, count: int) -> float:
    count = min(count, len(values))
    return float(values[count // 2]) if count else _FAR


@cache
def _usual_width(label: str) -> float:
    usual = 1.3 if label.isupper() else 1.0
    return next((width for signs, width in _WIDTHS.items() if label in set(signs)), usual)


def _agreements(runs: Runs, read: Sequence[Glyph]) -> dict[str, Floats]:
    """For each symbol that the model read, how well each run coincides with such a glyph."""
    savings: dict[str, Floats] = {}
    left, right = runs.edges[:, 0], runs.edges[:, 2]
    for glyph in read:
        shared = np.minimum(right, glyph.box.right) - np.maximum(left, glyph.box.left)
        whole = np.maximum(right, glyph.box.right) - np.minimum(left, glyph.box.left)
        saving = _AS_READ * np.maximum(shared / whole, 0) ** 3
        savings[glyph.text] = np.maximum(savings.get(glyph.text, 0), saving)
    return savings


def _forms(problems: Sequence[_Problem]) -> dict[str, Floats]:
    """What each symbol that has been placed more than once looks like."""
    seen = defaultdict(list)
    for problem in problems:
        for symbol, run in problem.matches:
            seen[problem.labels[symbol]].append(problem.vectors[run])
    forms = {}
    for label, vectors in seen.items():
        if len(vectors) > 1:
            rows = np.array(vectors)
            groups = clustering.split(rows, [np.arange(len(rows))], _loosest_form, _MOST_FORMS)
            # A small group is more likely a heap of mistakes than a form.
            least = min(max(0.08 * len(rows), 3), max(map(len, groups)))
            forms[label] = np.array([np.median(rows[g], axis=0) for g in groups if len(g) >= least])
    return forms


def _loosest_form(count: int) -> float:
    return _FORM_SCATTER if count >= 6 else np.inf


def align_lines(texts: Sequence[LineText]) -> list[dict[int, list[Piece]]]:
    """For each line, the pieces of each symbol that was found, by its place in `symbols`."""
    problems = {
        index: _Problem(text, runs)
        for index, text in enumerate(texts)
        if "".join(text.symbols).strip() and (runs := find_runs(text.line))
    }
    for _ in range(_ROUNDS):
        forms = _forms(list(problems.values()))
        for problem in problems.values():
            problem.solve(forms)
    found: list[dict[int, list[Piece]]] = [{} for _ in texts]
    for index, problem in problems.items():
        runs = problem.runs
        for symbol, run in problem.matches if problem.is_credible(forms) else ():
            found[index][problem.places[symbol]] = runs.pieces[runs.first[run] : runs.end[run]]
    return found
