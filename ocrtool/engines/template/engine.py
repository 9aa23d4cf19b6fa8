"""The template engine, from text lines to words."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ocrtool.engines.interface import Engine
from ocrtool.engines.template.line import LineReader, Match, tight, zoom_of
from ocrtool.engines.template.matcher import Matcher
from ocrtool.engines.template.typeface import Typeface
from ocrtool.formats.templates import load_templates
from ocrtool.formats.traineddata import TrainedData
from ocrtool.language.charfilter import allowed_unichars
from ocrtool.language.direction import in_reading_order
from ocrtool.layout.ink.binarize import ink_of
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.page import Candidate, Glyph, Word
from ocrtool.settings import Settings
from ocrtool.support.arrays import Flags

REJECTED = "\N{REPLACEMENT CHARACTER}"
_CANDIDATES = 5  # for each glyph, unless more are asked for

# In x-heights, beyond the set-widths.
_LEAST_SPACE = 0.28
_TRACKING = (-1.5, 0.5)  # how much tighter or looser than the samples a line may be set


class TemplateEngine(Engine):
    def __init__(self, model: TrainedData, settings: Settings) -> None:
        unicharset, specimens = load_templates(model)
        self._settings = options = settings.template
        self.face = face = Typeface.of(specimens, allowed_unichars(unicharset, settings.language))
        self.texts = [unicharset[unichar].text for unichar in face.unichars.tolist()]
        zooms = None if options.scaled else face.zooms
        self.matcher = Matcher(face.samples, face.classes, options.kind, zooms)
        self.characters = unicharset.characters
        self.needs_detail = not options.scaled
        self._candidates = max(settings.output.candidates, _CANDIDATES)

    @cached_property
    def _lines(self) -> LineReader:
        return LineReader(self.face, self.matcher, self._settings)

    def read(self, lines: Sequence[TextLine]) -> list[tuple[Word, ...]]:
        return [
            self._character(line) if line.unit == "character" else self._words(line)
            for line in map(ink_of, lines)
        ]

    def _character(self, line: InkLine) -> tuple[Word, ...]:
        if (piece := tight(line.ink)) is None:
            return ()
        return (self._word([Match(piece, self.matcher.scores([piece.ink], zoom_of(line))[0])]),)

    def _words(self, line: InkLine) -> tuple[Word, ...]:
        matches, x_height = self._lines.read(line)
        if not matches:
            return ()
        spaces = self._spaces(matches, x_height) & (line.unit == "line")
        starts = [0, *(np.flatnonzero(spaces) + 1).tolist()]
        bounds = zip(starts, [*starts[1:], None], strict=True)
        return in_reading_order([self._word(matches[start:end]) for start, end in bounds])

    def _spaces(self, matches: list[Match], x_height: float) -> Flags:
        """For each gap: whether it is wider than the set-widths and the line's tracking allow."""
        left, _, right, _ = np.array([match.piece.box for match in matches]).T
        classes = [match.scores.argmax() for match in matches]
        set_gaps = self.face.rights[classes[:-1]] + self.face.lefts[classes[1:]]
        excess = (left[1:] - right[:-1]) / x_height - set_gaps
        tracking = np.clip(np.sort(excess)[len(excess) // 3], *_TRACKING) if len(excess) > 2 else 0
        return np.asarray(excess > tracking + _LEAST_SPACE)

    def _word(self, matches: list[Match]) -> Word:
        glyphs = tuple(map(self._glyph, matches))
        return Word(glyphs, min(glyph.confidence for glyph in glyphs))

    def _glyph(self, match: Match) -> Glyph:
        order = np.argsort(-match.scores, kind="stable")[: self._candidates]
        ranked = zip(order.tolist(), match.scores[order].tolist(), strict=True)
        candidates = [Candidate(self.texts[index], 100 * score) for index, score in ranked]
        if match.score < self._settings.least_score:
            candidates.insert(0, Candidate(REJECTED, 0.0))
        best, *others = candidates
        return Glyph(best.text, match.piece.box, best.confidence, tuple(others))
