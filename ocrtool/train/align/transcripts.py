"""From pages and their transcripts to boxes: the work of `makebox --text`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrtool.engines.interface import Engine
from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry
from ocrtool.image.inputs import ImageFile, zones_beside
from ocrtool.image.opening import open_pages
from ocrtool.language.bidi import levels_of, visual_order
from ocrtool.language.direction import is_right_to_left
from ocrtool.layout.ink.finder import find_ink_lines
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.page import Box, Word
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.settings import PageMode, Settings
from ocrtool.structure.unread import column_zones
from ocrtool.support.arrays import Gray
from ocrtool.support.files import numbered_lines, read_text
from ocrtool.train.align.glyphs import LineText, align_lines
from ocrtool.train.align.lines import LINE_BREAK, outline_of_ink, pair_lines, pair_unread
from ocrtool.train.align.mismatch import (
    has_spare_ink,
    is_legible,
    line_mismatch,
    other_text,
    without,
)
from ocrtool.train.align.sample_rows import find_bands
from ocrtool.train.align.segments import Piece
from ocrtool.train.text.labels import LIGATURES, symbols_of

_GOOD_AGREEMENT = 0.9  # no other way of finding lines is tried after this
_KNOWN_SCRIPT = 0.6  # of the symbols: a model that has fewer is not asked
_LEAST_READ = 0.3  # with less agreement, the model is taken not to know the glyphs
_WELL_READ = 0.6  # with more, no pairing that goes by ink alone is better
_TRIAL_LINES = 3  # are read to see if the page is in the model's script, though the text is not
_NOT_FOUND = "was not found in the image"
_BATCH = 20_000  # symbols that learn from each other; it bounds the memory


Sizes = Sequence[tuple[int, ...]]  # the height and width of each page


class Unplaced(NamedTuple):
    line: int  # of the transcript
    text: str
    why: str = _NOT_FOUND

    @property
    def cause(self) -> str:
        text = self.text if len(self.text) <= 60 else self.text[:60] + "…"
        return f"{text!r} {self.why}" if text else self.why


@dataclass(frozen=True, eq=False)
class Pairing:
    """A transcript shared out among the lines of its pages."""

    symbols: Sequence[str]
    numbers: Sequence[int]  # the transcript's line, for each symbol
    sizes: Sizes
    # For each line that has a text: its page, that text, and the places in `symbols` of its parts.
    lines: list[tuple[int, LineText, list[int]]]
    agreement: float
    is_read: bool = False
    mismatches: Mapping[int, str] = field(default_factory=dict)  # by place in `symbols`
    mended: frozenset[int] = frozenset()  # of those, the lines whose spare ink has been erased

    def trusted(self, *, glyph_by_glyph: bool = False) -> "Pairing":
        """Without the lines whose text is not what the image says."""
        wrong = self.mismatches.keys() - (self.mended if glyph_by_glyph else frozenset())
        return replace(self, lines=[line for line in self.lines if line[2][0] not in wrong])


@dataclass(frozen=True)
class Alignment:
    entries: list[BoxEntry]  # their `line` is the transcript's
    unplaced: list[Unplaced]
    placed: int  # symbols
    total: int


class Transcript:
    def __init__(self, text: str, number_in_file: int | None = None) -> None:
        """The number is for the text of one line that is not the first line of its file."""
        self.symbols: list[str] = []
        self.numbers: list[int] = []
        for number, line in numbered_lines(text):
            if own := symbols_of(" ".join(line.split())):
                self.symbols += (*own, LINE_BREAK)
                self.numbers += [number if number_in_file is None else number_in_file] * (
                    len(own) + 1
                )

    @cached_property
    def text(self) -> str:
        """One character to a symbol."""
        return "".join(symbol[0] for symbol in self.symbols)

    def pair(
        self,
        pages: Sequence[Gray],
        settings: Settings,
        modes: Sequence[PageMode] = (),
        zones: Sequence[Box] = (),
        recognizer: Engine | None = None,
    ) -> Pairing:
        """Try ways of finding lines until one gives lines like the transcript's."""
        is_spelt = recognizer is not None and self._is_spelt_by(recognizer)
        attempts: list[Pairing] = []
        legible: list[Word] = []
        sizes = [gray.shape for gray in pages]
        for find_lines in self._line_finders(len(pages), settings, modes, zones):
            lines = [(page, line) for page, gray in enumerate(pages) for line in find_lines(gray)]
            readings = _read(lines if is_spelt else lines[:_TRIAL_LINES], recognizer)
            if is_legible(words := [word for words in readings for word in words]):
                legible = words
            pairing = self._pair_read(lines, sizes, readings) if is_spelt else None
            if pairing is None or pairing.agreement < _LEAST_READ:
                pairing = self._pair_unread(lines, sizes)
            attempts.append(pairing)
            if pairing.agreement >= _GOOD_AGREEMENT:
                break
        best = max(attempts, key=lambda p: (p.is_read and p.agreement >= _WELL_READ, p.agreement))
        if legible and not any(pairing.is_read for pairing in attempts):
            why = other_text(legible)
            return replace(best, mismatches=dict.fromkeys(range(len(self.symbols)), why))
        return best

    def _is_spelt_by(self, recognizer: Engine) -> bool:
        symbols = [symbol for symbol in self.symbols if not symbol.isspace()]
        known = sum(symbol in recognizer.characters for symbol in symbols)
        return known >= _KNOWN_SCRIPT * len(symbols)

    def _line_finders(
        self, page_count: int, settings: Settings, modes: Sequence[PageMode], zones: Sequence[Box]
    ) -> Iterator[Callable[[Gray], list[InkLine]]]:
        """The likeliest first."""

        def by_layout(mode: PageMode, gray: Gray) -> list[InkLine]:
            lines = find_ink_lines(gray, mode, settings, zones)
            if mode <= PageMode.AUTO and not zones and len(parts := column_zones(lines, gray)) > 1:
                return find_ink_lines(gray, mode, settings, parts)
            return lines

        if not modes and not zones and self.symbols.count(LINE_BREAK) == page_count:
            yield partial(by_layout, PageMode.SINGLE_LINE)
        yield from (partial(by_layout, mode) for mode in modes or [PageMode.SINGLE_BLOCK])
        if not zones:
            yield find_bands
        if not modes and not zones:
            yield partial(by_layout, PageMode.AUTO)

    def _pair_read(
        self, lines: Sequence[tuple[int, InkLine]], sizes: Sizes, readings: Sequence[Sequence[Word]]
    ) -> Pairing:
        observed = [
            "".join(symbol[0] for symbol in symbols_of(" ".join(word.text for word in words)))
            for words in readings
        ]
        spans, agreed = pair_lines(observed, self.text)
        lines, readings = list(lines), list(readings)
        mismatches: dict[int, str] = {}
        mended: set[int] = set()
        for index, span in spans.items():
            (page, line), words = lines[index], readings[index]
            if found := line_mismatch(words, "".join(self.symbols[span.start : span.stop])):
                mismatches |= dict.fromkeys(span, found.why)
            if found and (spare := found.spare):
                lines[index] = page, without(line, words, spare)
                readings[index] = [*words[: spare.start], *words[spare.stop :]]
                mended.update(span)
        pairing = self._pairing(lines, sizes, readings, spans, agreed)
        return replace(pairing, is_read=True, mismatches=mismatches, mended=frozenset(mended))

    def _pair_unread(self, lines: Sequence[tuple[int, InkLine]], sizes: Sizes) -> Pairing:
        observed = [outline_of_ink(line) for _, line in lines]
        if is_right_to_left(self.text):
            observed = [outline[::-1] for outline in observed]
        spans, agreed = pair_unread(observed, self.text)
        return self._pairing(lines, sizes, [()] * len(lines), spans, agreed)

    def _pairing(
        self,
        lines: Sequence[tuple[int, InkLine]],
        sizes: Sizes,
        readings: Sequence[Sequence[Word]],
        spans: dict[int, range],
        agreed: int,
    ) -> Pairing:
        paired = []
        for index, span in sorted(spans.items()):
            symbols = [" " if s == LINE_BREAK else s for s in self.symbols[span.start : span.stop]]
            order = visual_order(levels_of(symbols))
            glyphs = [glyph for word in readings[index] for glyph in word.glyphs]
            text = LineText(lines[index][1], [symbols[i] for i in order], glyphs)
            paired.append((lines[index][0], text, [span[i] for i in order]))
        length = len(self.symbols) - self.symbols.count(LINE_BREAK)
        return Pairing(self.symbols, self.numbers, sizes, paired, agreed / max(length, 1))


def _read(lines: Sequence[tuple[int, InkLine]], recognizer: Engine | None) -> list[Sequence[Word]]:
    pages = ([TextLine.of(line) for _, line in own] for _, own in groupby(lines, itemgetter(0)))
    return [words for page in pages for words in recognizer.read(page)] if recognizer else []


def read_transcript(path: Path) -> Transcript:
    transcript = Transcript(read_text(path))
    if not transcript.symbols:
        raise InputError(f"{path}: holds no text")
    return transcript


def box_pages(
    file: ImageFile,
    transcript: Transcript,
    pipeline: Pipeline,
    mode_is_chosen: bool,
    strict: bool = True,
) -> Alignment:
    """The boxes of the pages of one file that the pipeline's settings select."""
    settings = pipeline.settings
    scans = list(open_pages(file.source, file.name, settings))
    modes = [settings.page_mode] if mode_is_chosen else []
    zones = zones_beside(file.source, modes[0] if modes else PageMode.SINGLE_BLOCK)
    pages = [scan.gray for scan in scans]
    (found,) = align([transcript.pair(pages, settings, modes, zones, pipeline.engine)], strict)
    return replace(found, entries=[e._replace(page=scans[e.page].number) for e in found.entries])


def align(pairings: Sequence[Pairing], strict: bool = True) -> Iterator[Alignment]:
    """The boxes of each. Lines of different files learn from each other.

    If `strict`, a line whose text does not account for its ink gets no boxes.
    """
    pairings = [p.trusted(glyph_by_glyph=True) if strict else p for p in pairings]
    found = _align_in_batches([text for pairing in pairings for _, text, _ in pairing.lines])
    for pairing in pairings:
        entries, placed, mismatches = [], set(), dict(pairing.mismatches)
        for (page, text, places), pieces in zip(pairing.lines, found, strict=False):
            if strict and has_spare_ink(text, pieces):
                mismatches |= dict.fromkeys(places, "lacks something whose ink is on its line")
                continue
            placed |= {places[index] for index in pieces}
            for index, label, own in _glyphs(text.symbols, pieces):
                box = _box_on_page(own, text.line, pairing.sizes[page])
                number = pairing.numbers[places[index]]
                entries.append(BoxEntry.at(label, box, pairing.sizes[page][0], page, number))
        total = sum(not symbol.isspace() for symbol in pairing.symbols)
        unplaced = unplaced_parts(replace(pairing, mismatches=mismatches), placed)
        yield Alignment(entries, list(unplaced), len(placed), total)


def _align_in_batches(texts: Sequence[LineText]) -> Iterator[dict[int, list[Piece]]]:
    lengths = np.cumsum([len(text.symbols) for text in texts])
    for _, batch in groupby(range(len(texts)), lambda index: lengths[index] // _BATCH):
        yield from align_lines([texts[index] for index in batch])


def _glyphs(
    symbols: Sequence[str], pieces: dict[int, list[Piece]]
) -> list[tuple[int, str, list[Piece]]]:
    """Letters that one blob draws as a ligature get one box."""
    glyphs: list[tuple[int, str, list[Piece]]] = []
    for index, own in pieces.items():
        if glyphs and glyphs[-1][1] + symbols[index] in LIGATURES:
            first, label, before = glyphs[-1]
            touching = {piece.blob for piece in before} & {piece.blob for piece in own}
            if touching and first + len(label) == index:
                glyphs[-1] = first, label + symbols[index], before + own
                continue
        glyphs.append((index, symbols[index], own))
    return glyphs


def _box_on_page(pieces: Sequence[Piece], line: InkLine, size: tuple[int, ...]) -> Box:
    """Tight round the ink itself, also where layout turned or scaled the line."""
    frame = line.frame
    y, x = np.hstack([piece.pixels() for piece in pieces]) + 0.5
    across, down = frame.xx * x + frame.xy * y + frame.dx, frame.yx * x + frame.yy * y + frame.dy
    reach = max(abs(frame.xx) + abs(frame.xy) - 1, 0) / 2  # of a pixel that stands for several
    left, top = (max(int(v.min() - reach), 0) for v in (across, down))
    right, bottom = int(across.max() + reach) + 1, int(down.max() + reach) + 1
    return Box(left, top, min(right, size[1]), min(bottom, size[0]))


def unplaced_parts(pairing: Pairing, placed: set[int]) -> Iterator[Unplaced]:
    def kind(place: int) -> tuple[int, bool, str]:
        why = pairing.mismatches.get(place, _NOT_FOUND)
        return pairing.numbers[place], place in placed and why == _NOT_FOUND, why

    for (number, found, why), run in groupby(range(len(pairing.symbols)), kind):
        if not found and (text := "".join(pairing.symbols[index] for index in run).strip()):
            yield Unplaced(number, text, why)
