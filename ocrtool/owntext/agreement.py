"""Whether the characters that a file states are those that its glyphs show.

A wrong encoding belongs to a font, so a few words that hold all of a font's characters are read
from the pixels. A font, or one character of it, is disbelieved only if the engine is sure of
something else: it may not know the script, or the face.
"""

import math
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrtool.engines.interface import Engine
from ocrtool.layout.geometry import Frame
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.owntext.words import CharacterLayout
from ocrtool.page import Word
from ocrtool.support.arrays import Flags, Gray

_HEIGHT, _BASELINE, _CAPITAL = 48, 34, 22  # pixels, of the strips that words are drawn on
_SPACE = 16
_WIDEST = 1500
_MOST_SAMPLES = 60  # words of one font
_SURE = 85.0  # the confidence of a reading that counts against the file
_WITNESSES = 2  # further words that must bear out a doubt about one character
# What one glyph may be read as, without a fault in the file.
_LOOKALIKES = str.maketrans(
    "1l|!ı0°º‘’`´′“”„″‐‑–—−·∙•∗×асеорхукмтвнαβονρτχκιμ",
    "iiiiiooo'''''\"\"\"\"-----...*xaceopxykmtbhabovptxkiu",
)

Symbol = tuple[int, str, int]  # font, character, and a width that tells apart glyphs of that name


class WordCheck(NamedTuple):
    word: int
    symbols: list[Symbol]  # those that are not read as stated
    is_sure: bool  # of the reading
    is_telling: bool  # the reading is a word of the dictionary, or a number


def believed_words(layout: CharacterLayout, sound: Flags, contrast: Gray, engine: Engine) -> Flags:
    """Those of the `sound` words that hold no character which the pixels contradict."""
    content, edges = layout.content, layout.edges.tolist()
    faces, ems = np.array([(run.face, run.em) for run in content.runs])[content.run_of].T
    widths = np.rint(20 * (layout.ends - layout.starts) / ems.clip(0.01)).astype(int)
    symbols = list(zip(faces.astype(int).tolist(), content.texts, widths.tolist(), strict=True))
    words = {n: symbols[edges[n] : edges[n + 1]] for n in np.flatnonzero(sound).tolist()}
    sampler = _Sampler(layout, contrast, engine, words)
    samples = sampler.read(_covering(words))
    counts = Counter(symbol for own in words.values() for symbol in own)
    wrong = set(filter(_FontTally(samples, words, engine.characters).is_garbled, counts))
    if 2 * sum(counts[symbol] for symbol in wrong) > counts.total():
        return np.zeros_like(sound)  # the fonts with too little text to tell are likely no better
    doubted = {symbol for sample in samples if sample.is_telling for symbol in sample.symbols}
    wrong |= sampler.confirmed(doubted - wrong, samples)
    believed = sound.copy()
    believed[[word for word, own in words.items() if not wrong.isdisjoint(own)]] = False
    return believed


def _covering(words: dict[int, list[Symbol]]) -> list[int]:
    """Few words that together hold each symbol of each font."""
    seen: set[Symbol] = set()
    counts: Counter[int] = Counter()
    chosen = []
    for least in (5, 3, 1):
        for word, own in words.items():
            new = set(own) - seen
            if len(new) >= least and counts[face := min(new)[0]] < _MOST_SAMPLES:
                chosen.append(word)
                seen |= new
                counts[face] += 1
    return chosen


class _FontTally:
    """How the samples of each font were read. Its digits are also counted by themselves."""

    def __init__(
        self, samples: Sequence[WordCheck], words: dict[int, list[Symbol]], known: Set[str]
    ) -> None:
        self._counts: Counter[tuple[int, bool, str]] = Counter()
        for sample in samples:
            for symbol in words[sample.word]:
                verdicts = ["all"]
                if symbol not in sample.symbols:
                    verdicts.append("right")
                else:
                    is_known = symbol[1] in known and len(words[sample.word]) > 2
                    verdicts += ["contradicted"] * sample.is_sure + ["missed"] * is_known
                for digits in {False, symbol[1].isdigit()}:
                    self._counts.update((symbol[0], digits, verdict) for verdict in verdicts)

    def is_garbled(self, symbol: Symbol) -> bool:
        """Whether sure readings contradict more of its font than any confirm.

        Or else, whether the engine finds hardly any of many characters that it knows. Lone ones
        do not count, since those of mathematical alphabets are often beyond it.
        """
        for digits in {False, symbol[1].isdigit()}:
            count, right, contradicted, missed = (
                self._counts[symbol[0], digits, verdict]
                for verdict in ("all", "right", "contradicted", "missed")
            )
            if contradicted > max(right, count / 4, 1) or missed > max(2 * right, count / 2, 12):
                return True
        return False


class _Sampler:
    def __init__(
        self,
        layout: CharacterLayout,
        contrast: Gray,
        engine: Engine,
        words: dict[int, list[Symbol]],
    ) -> None:
        self._setting, self._contrast, self._engine, self._words = layout, contrast, engine, words

    def confirmed(self, doubted: set[Symbol], samples: Sequence[WordCheck]) -> set[Symbol]:
        """Those that are misread in other words too, and read as stated in none."""
        holders = defaultdict(list)
        for word, own in self._words.items() if doubted else ():
            for symbol in doubted.intersection(own):
                holders[symbol].append(word)
        known = {sample.word for sample in samples}
        fresh = (
            [word for word in own if word not in known][:_WITNESSES] for own in holders.values()
        )
        samples = [*samples, *self.read(sorted({word for own in fresh for word in own}))]
        wrong = set()
        for symbol in doubted:
            tried = [sample for sample in samples if symbol in self._words[sample.word]]
            if all(symbol in s.symbols for s in tried) and sum(s.is_telling for s in tried) > 1:
                wrong.add(symbol)
        return wrong

    def read(self, chosen: Iterable[int]) -> list[WordCheck]:
        rows = list(self._rows(sorted(chosen, key=lambda word: self._words[word][0][0])))
        lines = [_text_line(np.hstack([strip for _, strip in row])) for row in rows]
        samples: list[WordCheck] = []
        for row, reading in zip(rows, self._engine.read(lines) if lines else (), strict=True):
            ends = np.cumsum([strip.shape[1] for _, strip in row])
            shares: list[list[Word]] = [[] for _ in row]
            for read in reading:  # short words may be read as one
                places = np.searchsorted(
                    ends[:-1], [(g.box.left + g.box.right) / 2 for g in read.glyphs]
                )
                for place, pairs in groupby(zip(places, read.glyphs, strict=True), itemgetter(0)):
                    shares[place].append(replace(read, glyphs=tuple(glyph for _, glyph in pairs)))
            samples += (self._sample(word, own) for (word, _), own in zip(row, shares, strict=True))
        return samples

    def _sample(self, word: int, reading: Sequence[Word]) -> WordCheck:
        symbols, read = self._words[word], "".join(w.text for w in reading)
        stated = [(symbol, c) for symbol in symbols for c in _folded(symbol[1])]
        edits = Levenshtein.editops([c for _, c in stated], list(_folded(read)))
        missed = [stated[edit.src_pos][0] for edit in edits if edit.tag != "insert"]
        is_sure = sum(w.confidence for w in reading) > _SURE * len(reading)
        is_word = len(read) > 2 and all(w.in_dictionary for w in reading)
        is_telling = is_sure and (is_word or any(map(str.isdigit, read)))
        return WordCheck(word, missed, is_sure, is_telling)

    def _rows(self, chosen: Sequence[int]) -> Iterator[list[tuple[int, Gray]]]:
        row: list[tuple[int, Gray]] = []
        for word in chosen:
            if sum(strip.shape[1] for _, strip in row) > _WIDEST:
                yield row
                row = []
            row.append((word, self._strip(word)))
        if row:
            yield row

    def _strip(self, word: int) -> Gray:
        """The word's ink: level, light on black, of one size, and with half a space each side."""
        layout = self._setting
        own = slice(*layout.edges[word : word + 2])
        main = own.start + int(layout.capitals[own].argmax())
        scale, angle = layout.capitals[main] / _CAPITAL, layout.angles[main]
        start, length = (
            layout.starts[own].min() - 1,
            layout.ends[own].max() - layout.starts[own].min() + 2,
        )
        cos, sin, top = math.cos(angle), math.sin(angle), layout.levels[main] - _BASELINE * scale
        width, fine = int(np.clip(length / scale, 2, _WIDEST)), int(np.clip(round(scale), 1, 4))
        step = scale / fine
        matrix = [
            [cos * step, -sin * step, start * cos - top * sin],
            [sin * step, cos * step, start * sin + top * cos],
        ]
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        strip = cv2.warpAffine(
            self._contrast, np.array(matrix), (width * fine, _HEIGHT * fine), None, flags
        )
        strip = cv2.resize(strip, (width, _HEIGHT), interpolation=cv2.INTER_AREA)
        strip[: _BASELINE - int(1.3 * _CAPITAL)] = strip[_BASELINE + int(0.4 * _CAPITAL) :] = 0
        strip = cv2.convertScaleAbs(strip, alpha=255 / max(int(strip.max()), 1))
        return np.asarray(
            cv2.copyMakeBorder(strip, 0, 0, _SPACE // 2, _SPACE // 2, cv2.BORDER_CONSTANT)
        )


def _text_line(strips: Gray) -> TextLine:
    gray, baseline = 255 - strips, np.full(strips.shape[1], _BASELINE, np.float32)
    ink = (strips > 127).view(np.uint8)
    return TextLine.of(
        InkLine(gray, ink, baseline, 0.68 * _CAPITAL, _CAPITAL, 0.3 * _CAPITAL, Frame()), gray
    )


def _folded(text: str) -> str:
    """Without what recognition gets wrong in a sound font: case, accents and look-alikes."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_LOOKALIKES)
    return "".join(c for c in letters if not unicodedata.combining(c) and c != " ")
