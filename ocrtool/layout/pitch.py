"""Fixed pitch: typewriters and line printers give every character a cell of the same width."""

from collections.abc import Sequence

import numpy as np

from ocrtool.support.arrays import Floats, Ints

_PITCHES = np.geomspace(0.85, 2.3, 96, dtype=np.float32)  # tried, in x-heights
_SURE_PAIRS = 12  # neighbours that a line needs to decide for itself
_REGULAR = 0.72  # mean cosine of the steps' phases; proportional print stays near 0.4
_REGULAR_AMONG_PEERS = 0.55
_SAME_SIZE = 0.2  # x-heights within this share of each other may be one font


def find_pitches(lines: Sequence[Ints], x_heights: Sequence[float]) -> list[float]:
    """The pitch of each line in pixels, or 0, from its (N, 4) boxes in left-to-right order.

    A line that is short or a little irregular takes the pitch of a sure line, if it fits that.
    """
    steps = [_steps(boxes, height) for boxes, height in zip(lines, x_heights, strict=True)]
    pitches = [_own_pitch(*line) for line in zip(steps, x_heights, strict=True)]
    sure = np.array([pair for pair in zip(pitches, x_heights, strict=True) if pair[0]], np.float32)
    for index, height in enumerate(x_heights if len(sure) else ()):
        # Capitals alone may have been taken for lower case, or the reverse.
        peers = sure[np.abs(np.log(sure[:, 1] / height)) < 2 * _SAME_SIZE, 0]
        # Few steps among many boxes mean letters that touch, which those in cells seldom do.
        if (
            not pitches[index]
            and len(peers) >= 2
            and 2 * len(steps[index]) >= len(lines[index]) > 1
        ):
            pitch = np.median(peers, keepdims=True)
            if _regularity(steps[index], pitch)[0] > _REGULAR_AMONG_PEERS:
                pitches[index] = float(pitch[0])
    return pitches


def _steps(boxes: Ints, x_height: float) -> Floats:
    """The distances from centre to centre of near neighbours, specks and stops left out."""
    solid = boxes[boxes[:, 3] - boxes[:, 1] > 0.6 * x_height]
    single = solid[:, 2] - solid[:, 0] < 1.8 * x_height
    steps = np.diff((solid[:, 0] + solid[:, 2]) / 2)[single[1:] & single[:-1]]
    return steps[steps < 6 * x_height].astype(np.float32)


def _regularity(steps: Floats, pitches: Floats) -> Floats:
    """From -1 to 1 for each pitch: how nearly the steps are whole numbers of cells."""
    return np.asarray(np.cos(steps[:, None] * (2 * np.pi / pitches)).mean(axis=0), np.float32)


def _own_pitch(steps: Floats, x_height: float) -> float:
    if len(steps) < _SURE_PAIRS:
        return 0.0
    pitches = _PITCHES * np.float32(x_height)
    pitches = pitches[np.abs(pitches / np.sort(steps)[len(steps) // 3] - 1) < 0.15]
    if not len(pitches):
        return 0.0
    regularity = _regularity(steps, pitches)
    chance = 0.6 / np.sqrt(len(steps))  # few steps can look regular by luck
    return float(pitches[regularity.argmax()]) if regularity.max() > _REGULAR + chance else 0.0
