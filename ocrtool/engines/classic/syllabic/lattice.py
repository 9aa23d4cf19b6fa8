"""One line's segmentation graph, whose spans are classified only when they are asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ocrtool.engines.classic.syllabic.bands import PROPORTIONS, Strip
from ocrtool.engines.classic.syllabic.classifier import Classifier
from ocrtool.engines.classic.syllabic.costs import COSTS
from ocrtool.engines.classic.syllabic.cuts import Pieces, spans_of
from ocrtool.engines.classic.syllabic.edges import edge_vectors
from ocrtool.engines.classic.syllabic.search import Language
from ocrtool.engines.classic.syllabic.symbols import Group
from ocrtool.formats.syllables import Setting
from ocrtool.layout.boxes import Array
from ocrtool.support.arrays import Flags, Floats, Ints

_UNREADABLE = 3.0  # the misfit of ink that is left out
_SHORTEST_BLOT = 2.2  # bands; less may be a character or two that the model lacks
_LEAST_NEIGHBOURS = 3  # pairs of syllables that a pitch is measured from
_LEAST_FULLNESS = 0.15
_USUAL_PITCH = 1.1


@dataclass(frozen=True, eq=False)
class LinePath:
    """A line's chosen glyphs, in order."""

    lattice: "Lattice"
    spans: Ints
    unichars: Ints
    misfits: Floats
    joints: Ints  # each one's `search.Joint`
    kinds: Ints  # the `TokenKind` of the word that it is in

    @cached_property
    def mean_misfit(self) -> float:
        """Over all the line's ink."""
        lattice = self.lattice
        lengths = lattice.lengths[self.spans]
        total = float(lattice.lengths[lattice.ends == lattice.firsts + 1].sum())
        unread = _UNREADABLE * (total - lengths.sum())
        return float(lengths @ self.misfits + unread) / total if total else _UNREADABLE

    def blots(self, worst: float) -> Flags:
        """The long runs, at its ends, of glyphs whose misfits are all above `worst`."""
        bad = self.misfits > worst
        runs = np.cumsum(~bad)
        lengths = np.bincount(runs, self.lattice.lengths[self.spans] * bad)
        found: Flags = bad & (lengths[runs] >= _SHORTEST_BLOT) & ((runs == 0) | (runs == runs[-1:]))
        return found


class Lattice:
    def __init__(self, strip: Strip, pieces: Pieces, choices: int, vertical: bool) -> None:
        self.strip, self.pieces, self.vertical = strip, pieces, vertical
        self.firsts, self.ends = spans_of(pieces, strip.setting)
        self._costs, band = COSTS[strip.setting], PROPORTIONS[strip.setting].band
        self._columns = pieces.boxes[self.firsts, 0], pieces.boxes[self.ends - 1, 2]
        self.sides = (np.stack(self._columns, axis=1) / band).astype(np.float32)
        # A span answers for the ink of its pieces, so all paths answer for the same.
        widths = (pieces.boxes[:, 2] - pieces.boxes[:, 0]) / band
        self.lengths = self._sums(widths)
        amounts = np.add.reduceat(strip.dark.sum(axis=0), pieces.boxes[:, 0]) / (255 * band**2)
        fullness = self._sums(amounts) / max(float(amounts.sum()), 1e-6) * widths.sum()
        self._contrasts = (
            self._costs.contrast * np.clip(fullness, _LEAST_FULLNESS, 1) ** self._costs.slightness
        )
        self.unichars = np.full((len(self.firsts), choices), -1, np.int32)
        self.misfits = np.full(self.unichars.shape, np.inf, np.float32)
        self.known = np.zeros(len(self.firsts), np.bool_)
        severed = np.append(pieces.severed, 0)
        self.needs_chop = (severed[self.firsts] > 0) | (severed[self.ends] > 0)
        cutting = (self._costs.cut + self._costs.severed * severed) * (severed > 0)
        self._overheads = self._costs.glyph + cutting[self.firsts]
        sizes = np.maximum(widths, (pieces.boxes[:, 3] - pieces.boxes[:, 1]) / band)
        skips = self._costs.dropping + self._costs.dropped * sizes + cutting[:-1]
        self._skips = skips.astype(np.float32)
        self.pitch = _USUAL_PITCH if strip.setting == Setting.SQUARE else 0.0

    def _sums(self, by_piece: Array) -> Floats:
        sums = np.concatenate([[0], np.cumsum(by_piece)])
        return np.asarray(sums[self.ends] - sums[self.firsts], np.float32)

    def vectors(self, spans: Ints | Flags) -> Floats:
        return edge_vectors(self.strip, self._columns[0][spans], self._columns[1][spans])

    def classify(self, wanted: Flags, classifier: Classifier) -> None:
        if wanted.any():
            ranked = classifier.rank(self.vectors(wanted), vertical=self.vertical)
            self.unichars[wanted], self.misfits[wanted] = ranked
            self.known |= wanted

    def read(self, language: Language) -> LinePath:
        spans, weights = np.flatnonzero(self.known).astype(np.int32), self._costs
        misfits = self.misfits[spans]
        best = np.minimum(misfits[:, :1], 2 * _UNREADABLE)
        behind = self._contrasts[spans, None] * (misfits - best)
        costs = behind + weights.fit * self.lengths[spans, None] * best
        costs += self._overheads[spans, None]
        if not language.strict:
            costs[behind > weights.widest_choice] = np.inf
        steps = language.search.read(
            self.firsts[spans], self.ends[spans], self.sides[spans], self.unichars[spans],
            costs.astype(np.float32), self._skips, weights.space, self.pitch,
        )  # fmt: skip
        chosen, ranks, joints, kinds = steps.T
        place = spans[chosen], ranks
        return LinePath(
            self, spans[chosen], self.unichars[place], self.misfits[place], joints, kinds
        )

    def touching_doubts(self, reading: LinePath, worst: float) -> Flags:
        """The spans that share a piece with a glyph whose misfit is above `worst`, or with none."""
        sure = reading.spans[reading.misfits <= worst]
        steps = np.zeros(len(self.pieces) + 1, np.int32)
        steps[self.firsts[sure]] += 1
        steps[self.ends[sure]] -= 1
        return self._sums(np.cumsum(steps[:-1]) == 0) > 0

    def measure_pitch(self, reading: LinePath, language: Language) -> None:
        """Take the pitch from the square syllables that were read side by side."""
        syllables = language.groups[reading.unichars] == Group.SYLLABLE
        steps = np.diff(self.sides[reading.spans].mean(axis=1))[syllables[1:] & syllables[:-1]]
        if self.pitch and len(steps) >= _LEAST_NEIGHBOURS:
            self.pitch = max(float(np.median(steps)), 0.7 * _USUAL_PITCH)
