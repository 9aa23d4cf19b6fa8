"""Any text in a real writer's hand, stitched from the letters of that writer's lines.

    python langdata/eng/stitching.py REAL MODEL OUTPUT

The real lines are French and German, so a network that has seen only those takes real ink for a
sign of these languages. This script lets the strong network of MODEL find where each letter lies,
and stores the lines level and upright, with their cuts. After Shonenkov and others, 2021.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from ink_lines import RealLines, read_line

from ocrtool.engines.network.crops import prepare_crop
from ocrtool.engines.network.model import NetworkModel, load_network_model
from ocrtool.formats.crops import strong_model
from ocrtool.formats.traineddata import read_traineddata
from ocrtool.support.arrays import Floats, Gray, Ints
from ocrtool.train.network.on_paper import ROWS, Ink
from ocrtool.train.render.randomness import Randomness

SHORTEST = 7  # characters of a line
LONGEST_PIECE = 4
MIDDLE = 0.55 * ROWS  # the row on which the small letters are centred
SLANTS = np.arange(-0.3, 1.3, 0.1)
FAINT = 0.08  # less ink than this is paper, whose shades would show the seams
LEGIBLE = 0.1  # the probability of a letter that is used
SMALLEST_HAND = 150  # letters


class CutLine(NamedTuple):
    writer: str
    text: str
    ink: Gray  # (ROWS, width), level and upright
    cuts: Ints  # the columns before each character, and after the last
    legible: np.ndarray  # for each character
    slant: float
    size: float  # in proportion to the size of its letters


def forced_alignment(log_probabilities: Floats, labels: Sequence[int], blank: int) -> Ints:
    """For each label, its best frame on the likeliest CTC path that spells them all."""
    states = np.full(2 * len(labels) + 1, blank)
    states[1::2] = labels
    no_skip = np.where(np.r_[False, False, states[2:] != states[:-2]], 0, -np.inf)
    emitted = log_probabilities[:, states]
    best, steps = np.r_[-np.inf, -np.inf, 0, np.full(len(states) - 1, -np.inf)], []
    for frame in emitted:
        ways = np.array([best[2:], best[1:-1], best[:-2] + no_skip])
        steps.append(ways.argmax(axis=0))
        best[2:] = ways.max(axis=0) + frame
    state, path = len(states) - 1 - (best[-2] > best[-1]), np.empty(len(steps), np.intp)
    for frame in reversed(range(len(steps))):
        path[frame], state = state, state - steps[frame][state]
    on_path = np.where(path[:, None] == np.arange(len(states)), emitted, -np.inf)
    return on_path[:, 1::2].argmax(axis=0)


def _sheared(ink: np.ndarray, slant: float) -> np.ndarray:
    """A positive slant leans to the right. The middle row stays where it is."""
    matrix = np.array([[1, -slant, slant * MIDDLE], [0, 1, 0]])
    return cv2.warpAffine(ink, matrix, ink.shape[::-1])


def _levelled(ink: Floats) -> tuple[Floats, float]:
    """With its densest band of rows on `MIDDLE`; and the ink's spread round that."""
    y, x = np.nonzero(ink > 0.5)
    weights = np.ones(len(y))
    for reach in (8, 5, 5):
        slope, level = np.polyfit(x, y, 1, w=weights)
        weights = np.exp(-(((y - level - slope * x) / reach) ** 2) / 4)
    matrix = np.array([[1, 0, 0], [-slope, 1, MIDDLE - level]])
    return cv2.warpAffine(ink, matrix, ink.shape[::-1]), np.median(abs(y - level - slope * x))


def cut_line(path: Path, model: NetworkModel, classes: dict[str, int]) -> CutLine | None:
    gray, text = read_line(path)
    if len(text) < SHORTEST or not set(text) <= classes.keys():
        return None
    crop = prepare_crop(gray, ROWS, max(1, 11 * len(text) * len(gray) / ROWS / gray.shape[1]))
    (scores,) = model.network.run([crop.image])
    scores -= np.logaddexp.reduce(scores, axis=1, keepdims=True)
    labels = [classes[character] for character in text]
    frames = forced_alignment(scores, labels, model.blank)
    legible = scores[frames, labels] > np.log(LEGIBLE)
    ink = ((Ink.of(gray, text).amounts - FAINT) / (1 - FAINT)).clip(0, 1)
    if legible.mean() < 0.7 or (ink > 0.5).sum() < 10 * len(text):
        return None
    places = crop.xs[((frames + 0.5) * len(crop.xs) / len(scores)).astype(np.intp)]
    places = places * ink.shape[1] / gray.shape[1] + ROWS // 2
    ink, spread = _levelled(np.pad(ink, ((0, 0), (ROWS // 2,) * 2)))
    slant = max(SLANTS, key=lambda slant: (_sheared(ink, -slant).sum(axis=0) ** 2).sum())
    ink = _sheared(ink, -slant)
    pitch = (places[-1] - places[0]) / (len(text) - 1)
    # Each cut goes through as little ink as it can, near the middle between two letters.
    crossed, cuts = cv2.blur(ink, (3, 1)).sum(axis=0), []
    for left, right in pairwise([places[0] - 2 * pitch, *places, places[-1] + 2 * pitch]):
        columns = np.arange(max(round(left), 0), min(round(right) + 1, len(crossed)))
        off_middle = (2 * columns - left - right) / (right - left + 1)
        cuts.append(columns[(crossed[columns] + 6 * off_middle**2).argmin()])
    writer = "_".join(path.name.split("_")[:2])
    size = (pitch * spread) ** 0.5
    return CutLine(writer, text, np.uint8(255 * ink), np.array(cuts), legible, slant, size)


class Piece(NamedTuple):
    line: CutLine
    start: int
    end: int


class Stitched:
    """Gives the ink of a line, as `RealLines` does."""

    def __init__(self, path: Path, text: Callable[[Randomness], str]) -> None:
        self._text, self._lines = text, defaultdict[str, list[CutLine]](list)
        for line in _without_odd_widths(list(_loaded(path))):
            self._lines[line.writer].append(line)
        self._pieces = {writer: _pieces_of(own) for writer, own in self._lines.items()}
        letters = {w: sum(len(line.text) for line in own) for w, own in self._lines.items()}
        self._writers = [writer for writer, count in letters.items() if count >= SMALLEST_HAND]
        self._weights = [letters[writer] ** 0.4 for writer in self._writers]

    def __call__(self, rng: Randomness) -> Ink | None:
        writer, *others = rng.choices(self._writers, self._weights, k=40)
        own = rng.choice(self._lines[writer])
        if rng.happens(0.08):  # or else clean paper would be a sign of another language
            return _joined([Piece(own, 0, len(own.text))], own, rng)
        hands = [self._pieces[name] for name in (writer, *others)]
        text = " ".join(
            word
            for word in self._text(rng).split()
            if all(any(c in h for h in hands) for c in word)
        )
        pieces, start = [], 0
        while start < len(text):
            wanted = text[start : start + rng.randint(2, LONGEST_PIECE + 1)]
            found = (h.get(wanted[:n]) for h in hands for n in range(len(wanted), 0, -1))
            if not (choices := next(filter(None, found), None)):
                return None
            pieces.append(rng.choice(choices))
            start += pieces[-1].end - pieces[-1].start
        return _joined(pieces, own, rng) if pieces else None


def _without_odd_widths(lines: Sequence[CutLine]) -> Iterator[CutLine]:
    """A letter that is far wider or narrower than its like was cut in the wrong place."""
    widths = [np.diff(line.cuts) / np.diff(line.cuts).mean() for line in lines]
    by_character = defaultdict(list)
    for line, own in zip(lines, widths, strict=True):
        for character, width in zip(line.text, own.tolist(), strict=True):
            by_character[character].append(width)
    usual = {character: np.median(own) + 0.01 for character, own in by_character.items()}
    for line, own in zip(lines, widths, strict=True):
        ratios = own / [usual[character] for character in line.text]
        yield line._replace(legible=line.legible & (ratios > 0.6) & (ratios < 1.5))


def _pieces_of(lines: Sequence[CutLine]) -> dict[str, list[Piece]]:
    pieces = defaultdict(list)
    for line in lines:
        usable = (line.legible & (np.diff(line.cuts) > 1)).tolist()
        for start in range(len(usable)):
            for end in range(start + 1, min(start + LONGEST_PIECE, len(usable)) + 1):
                if not usable[end - 1]:
                    break
                pieces[line.text[start:end]].append(Piece(line, start, end))
    return dict(pieces)


def _joined(pieces: Sequence[Piece], like: CutLine, rng: Randomness) -> Ink | None:
    """In the size and at the slant of the line `like`."""
    parts = []
    for line, start, end in pieces:
        part, scale = line.ink[:, line.cuts[start] : line.cuts[end]], like.size / line.size
        matrix = np.array(
            [[scale, 0, (scale - 1) / 2], [0, scale, (1 - scale) * MIDDLE + ROWS / 4]]
        )
        size = max(round(part.shape[1] * scale), 1), 3 * ROWS // 2
        padded = np.pad(part, ((1, 1), (0, 0)))
        parts.append(cv2.warpAffine(padded, matrix, size, borderMode=cv2.BORDER_REPLICATE))
    ink = _sheared(np.pad(np.hstack(parts), ((0, 0), (ROWS,) * 2)), like.slant)
    left, _, width, _ = cv2.boundingRect(np.uint8(ink > 60))
    if not width:
        return None
    totals = np.cumsum(ink.sum(axis=1))
    top, bottom = totals.searchsorted(totals[-1] * np.array([0.003, 0.997]))
    top, bottom = max(top - rng.randint(0, 4), 0), bottom + rng.randint(1, 5)
    text = "".join(line.text[start:end] for line, start, end in pieces)
    return Ink.of(~ink[top:bottom, max(left - 4, 0) : left + width + 4], text)


def _loaded(path: Path) -> Iterator[CutLine]:
    saved = dict(np.load(path))
    lengths = np.char.str_len(saved["text"])
    saved["ink"] = np.split(saved["ink"], saved.pop("widths").cumsum()[:-1], axis=1)
    saved["cuts"] = np.split(saved["cuts"], (lengths + 1).cumsum()[:-1])
    saved["legible"] = np.split(saved["legible"], lengths.cumsum()[:-1])
    saved |= {name: saved[name].tolist() for name in ("writer", "text", "slant", "size")}
    return map(CutLine, *(saved[name] for name in CutLine._fields))


def main(real: Path, base: Path, output: Path) -> None:
    data = read_traineddata(base)
    model = load_network_model(strong_model(data) or data)
    classes = {
        u.text: code[0] for u, code in zip(model.unicharset, model.codes, strict=False) if code
    }
    paths = RealLines.within(real, "hand")[0].paths
    lines = [line for path in paths if (line := cut_line(path, model, classes))]
    fields = dict(zip(CutLine._fields, map(np.hstack, zip(*lines, strict=True)), strict=True))
    np.savez(output, widths=[line.ink.shape[1] for line in lines], **fields)
    print(f"{len(lines):,} of {len(paths):,} lines were cut into letters")


if __name__ == "__main__":
    cv2.setNumThreads(1)
    main(*map(Path, sys.argv[1:4]))
