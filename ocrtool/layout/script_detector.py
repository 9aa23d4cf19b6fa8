"""Which script some lines are in and which way up they are, told from their shapes alone.

A small network looks at the directions of edges in square windows along each line, so no
engine and no language model is needed. `recipes/scripts/train.py` makes its weights.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, TypeVar

import cv2
import numpy as np

from ocrtool.errors import ModelError
from ocrtool.image._statistics import direction_cells, ink_levels
from ocrtool.layout.ink.binarize import rough_ink_of
from ocrtool.layout.textline import TextLine
from ocrtool.support.arrays import Floats, Gray, Ink
from ocrtool.support.files import read_bytes

# Named as Tesseract names them. "Common" is digits.
SCRIPTS = (
    "Latin", "Common", "Cyrillic", "Greek", "Arabic", "Hebrew", "Devanagari", "Bengali", "Tamil",
    "Telugu", "Kannada", "Malayalam", "Thai", "Han", "Japanese", "Korean",
)  # fmt: skip
VERTICAL_SCRIPTS = ("Han", "Japanese", "Korean")
# Each class is a script, and the clockwise turn that sets its glyphs upright.
CLASSES = (
    *((script, turn) for script in SCRIPTS for turn in (0, 180)),
    *((script, turn) for script in VERTICAL_SCRIPTS for turn in (90, 270)),
)
CELLS, DIRECTIONS = 7, 8  # a window is this many cells square
LAYERS = (CELLS * CELLS * DIRECTIONS, 224, 128, len(CLASSES))
WEIGHTS = Path(__file__).parents[1] / "tessdata" / "scripts.weights"

_CELL = 4  # pixels
_LONGEST = 24  # window widths that are taken from one line
_SPREADS = 5.2  # a window's height, in standard deviations of the ink's height on the line
_FEWEST_WINDOWS, _ENOUGH_WINDOWS = 80, 400
_MOST_LINES = 40
_FLOOR = 0.02  # added to every probability, so that no one window can outvote many
_SCALE = 0.55  # makes ten clean lines about 25
_CLIENTS_TRUST = 14


_Label = TypeVar("_Label")


class ScriptEstimate(NamedTuple):
    turn: int  # clockwise degrees that set the glyphs upright
    confidence: float
    script: str
    script_confidence: float
    windows: int  # about one to a character


def detect_script(lines: Sequence[TextLine], thorough: bool = True) -> ScriptEstimate | None:
    """From the longest of the lines; None if they hold nothing to judge by.

    Unless it is `thorough`, it stops once clients would trust that the page is upright.
    """
    longest = sorted(lines, key=lambda line: (line.noise_score, -line.length))
    probabilities = np.empty((0, len(CLASSES)), np.float32)
    for line in map(rough_ink_of, longest[:_MOST_LINES]):
        if len(windows := line_windows(line.ink, line.baseline)):
            probabilities = np.vstack(
                [probabilities, softmax(activations(windows, _bundled_layers())[-1])]
            )
            if not thorough and len(probabilities) > _FEWEST_WINDOWS:
                estimate = _estimate(probabilities)
                if not estimate.turn and estimate.confidence > _CLIENTS_TRUST:
                    break
        if len(probabilities) >= _ENOUGH_WINDOWS:
            break
    return _estimate(probabilities) if len(probabilities) else None


def _estimate(probabilities: Floats) -> ScriptEstimate:
    turn, confidence = _vote(probabilities, [turn for _, turn in CLASSES])
    lettered = [script != "Common" for script, _ in CLASSES]  # digits speak for no script
    names = [script for script, _ in CLASSES if script != "Common"]
    script, script_confidence = _vote(probabilities[:, lettered], names)
    return ScriptEstimate(turn, confidence, script, script_confidence, len(probabilities))


def _vote(probabilities: Floats, labels: Sequence[_Label]) -> tuple[_Label, float]:
    """The likeliest label, and its lead over the next in proportion to the votes' scatter."""
    names = list(dict.fromkeys(labels))
    members = np.eye(len(names), dtype=np.float32).take(list(map(names.index, labels)), axis=0)
    totals = np.log(probabilities @ members + _FLOOR).sum(axis=0)
    second, first = np.argsort(totals)[-2:]
    return names[first], float(
        _SCALE * (totals[first] - totals[second]) / len(probabilities) ** 0.5
    )


def line_windows(ink: Ink, baseline: Floats) -> Floats:
    """(N, CELLS, CELLS, DIRECTIONS): how much edge faces each way, in windows that overlap."""
    strip = _strip(ink, baseline)
    if strip is None:
        return np.empty((0, CELLS, CELLS, DIRECTIONS), np.float32)
    across, down = cv2.Sobel(strip, cv2.CV_32F, 1, 0), cv2.Sobel(strip, cv2.CV_32F, 0, 1)
    strength, angle = (np.asarray(part, np.float32) for part in cv2.cartToPolar(across, down))
    cells = np.sqrt(direction_cells(strength, angle, _CELL, DIRECTIONS) / (255 * _CELL**2))
    starts = np.arange(0, cells.shape[1] - CELLS + 1, CELLS // 2 + 1)
    windows = cells.take(starts[:, None] + np.arange(CELLS), axis=1).transpose(1, 0, 2, 3)
    amounts = windows.mean(axis=(1, 2, 3))
    result: Floats = windows[amounts > 0.5 * amounts.mean()]
    return result


def _strip(ink: Ink, baseline: Floats) -> Gray | None:
    """The line, straightened and scaled in a way that does not depend on which way is up."""
    stride = ink.shape[1] // 300 + 1
    count, _, _, level, spread = ink_levels(ink[:, ::stride], baseline[::stride].astype("f4"))
    if count < 8 or spread < 1:
        return None
    side = CELLS * _CELL
    scale = side / (_SPREADS * spread)
    ink = ink[:, : int(_LONGEST * side / scale)]
    width, height = max(round(ink.shape[1] * scale), 1), max(round(len(ink) * scale), 1)
    small = cv2.resize(ink * np.uint8(255), (width, height), interpolation=cv2.INTER_AREA)
    columns = np.arange(-side // 4, width + side, dtype=np.float32)
    middle = np.interp(columns * (ink.shape[1] / width), np.arange(len(baseline)), baseline)
    rows = (middle + level + 0.5) * (height / len(ink)) + np.arange(side)[:, None] - side / 2
    across, down = np.tile(columns, (side, 1)), rows.astype(np.float32)
    return np.asarray(cv2.remap(small, across, down, cv2.INTER_LINEAR), np.uint8)


def activations(windows: Floats, layers: Sequence[Floats]) -> list[Floats]:
    """The input of each layer, then the last one's output. A layer's last row is its bias."""
    values = [(windows.reshape(len(windows), -1) - np.float32(0.25)) * np.float32(3)]
    for index, layer in enumerate(layers, 1):
        output = values[-1] @ layer[:-1] + layer[-1]
        values.append(np.maximum(output, 0) if index < len(layers) else output)
    return values


def softmax(scores: Floats) -> Floats:
    powers = np.exp(scores - scores.max(axis=1, keepdims=True))
    result: Floats = powers / powers.sum(axis=1, keepdims=True)
    return result


@cache
def _bundled_layers() -> list[Floats]:
    """The file is the layers' numbers one after another, as little-endian 16-bit floats."""
    data = read_bytes(WEIGHTS)
    sizes = [(inputs + 1) * outputs for inputs, outputs in pairwise(LAYERS)]
    if len(data) != 2 * sum(sizes):
        raise ModelError(f"{WEIGHTS}: damaged; install ocrtool again")
    parts = np.split(np.frombuffer(data, "<f2").astype(np.float32), np.cumsum(sizes)[:-1])
    return [part.reshape(-1, outputs) for part, outputs in zip(parts, LAYERS[1:], strict=True)]
