"""Trains the network of `layout/script_detector.py` on lines drawn from fonts.

    python -m ocrtool.train.network.script_detector FONT_FOLDER...

It needs the `train` extra, and fonts for every script; tessdata/CREDITS.md names those in use.
"""

import random
import sys
import unicodedata
from collections.abc import Sequence
from functools import cache
from itertools import accumulate, pairwise
from pathlib import Path

import cv2
import numpy as np
from fontTools.ttLib import TTFont
from PIL import Image, ImageDraw, ImageFont

from ocrtool.errors import InputError
from ocrtool.layout import script_detector as detector
from ocrtool.support.arrays import Floats, Gray, Ink, Ints
from ocrtool.support.files import write_file
from ocrtool.train.render.fonts import Face, installed_faces

# Words come from wordfreq. For a script that it lacks they are made up from (first consonant,
# last consonant, first vowel sign, last vowel sign).
_LANGUAGES = {
    "Latin": "en en en de fr es pl tr vi", "Cyrillic": "ru ru uk", "Greek": "el",
    "Arabic": "ar ar fa", "Hebrew": "he", "Devanagari": "hi", "Bengali": "bn", "Tamil": "ta",
    "Han": "zh", "Japanese": "ja", "Korean": "ko",
}  # fmt: skip
_SYLLABLES = {
    "Telugu": (0xC15, 0xC39, 0xC3E, 0xC4D), "Kannada": (0xC95, 0xCB9, 0xCBE, 0xCCD),
    "Malayalam": (0xD15, 0xD39, 0xD3E, 0xD4D), "Thai": (0xE01, 0xE2E, 0xE30, 0xE39),
}  # fmt: skip
_UNSPACED = ("Han", "Japanese", "Thai")
_LINES = {"Latin": 1800, "Cyrillic": 700, "Greek": 400, "Han": 600, "Japanese": 500, "Arabic": 450}
_USUAL_LINES = 220
_MOST_WINDOWS = 32  # of a line
_EPOCHS, _BATCH, _RATE, _DECAY = 6, 384, 3e-3, 0.05


@cache
def _vocabulary(language: str) -> tuple[list[str], list[float]]:
    import wordfreq

    frequencies = wordfreq.get_frequency_dict(language, "small")
    words = [word for word in list(frequencies)[:8000] if not any(c.isdigit() for c in word)]
    if language not in ("en", "de", "fr", "es", "pl", "tr", "vi"):
        words = [word for word in words if not word.isascii()]
    return words, list(accumulate(frequencies[word] ** 0.7 for word in words))


def _words(script: str, rng: random.Random) -> list[str]:
    if script == "Common":
        forms = ("{:,.2f}", "{:.0f}", "({:.1f})", "${:,.0f}", "{:.1f}%", "{:.0f}-")
        return [rng.choice(forms).format(10 ** rng.uniform(0, 6)) for _ in range(6)]
    if script in _SYLLABLES:
        first, last, first_sign, last_sign = _SYLLABLES[script]
        letters, signs = (
            [chr(code) for code in codes if unicodedata.name(chr(code), "")]
            for codes in (range(first, last + 1), range(first_sign, last_sign + 1))
        )
        pieces = [letter + sign for letter in letters for sign in [*signs, *[""] * 8]]
        return ["".join(rng.choices(pieces, k=rng.randint(2, 5))) for _ in range(6)]
    words, weights = _vocabulary(rng.choice(_LANGUAGES[script].split()))
    return rng.choices(words, cum_weights=weights, k=9 if script in _UNSPACED else 5)


def _text(script: str, rng: random.Random) -> str:
    marks = "，。" if script in _UNSPACED[:2] else ",."
    words = [
        (word.capitalize() if rng.random() < 0.2 else word) + rng.choice([*marks, *[""] * 14])
        for word in _words(script, rng)
    ]
    text = ("" if script in _UNSPACED else " ").join(words)
    return text.upper() if rng.random() < 0.25 else text


@cache
def _characters(face: Face) -> frozenset[str]:
    with TTFont(face.path, fontNumber=face.index, lazy=True) as font:
        return frozenset(map(chr, font.getBestCmap() or ()))


def _families(script: str, faces: Sequence[Face]) -> list[list[Face]]:
    """The faces that cover the script. A family with many styles is chosen no more often."""
    rng = random.Random(0)
    letters = {c for _ in range(3) for word in _words(script, rng) for c in word}
    families: dict[str, list[Face]] = {}
    for face in faces:
        if len(letters & _characters(face)) >= 0.9 * len(letters):
            families.setdefault(" ".join(face.family.split()[:2]), []).append(face)
    if not families:
        raise InputError(f"none of the fonts covers {script}")
    # Typewriters and tills are commoner on paper than their fonts are among fonts.
    fixed = [[face] for styles in families.values() for face in styles if _is_fixed(face)]
    return [*families.values(), *fixed[:: len(fixed) * 4 // len(families) + 1]]


def _is_fixed(face: Face) -> bool:
    font = face.sized(20)
    return "i" in _characters(face) and font.getlength("i") == font.getlength("m")


def _draw(text: str, font: ImageFont.FreeTypeFont) -> Gray:
    image = Image.new("L", (int(font.getlength(text)) + 8, int(2.4 * font.size)))
    ImageDraw.Draw(image).text((4, 1.6 * font.size), text, 255, font, anchor="ls")
    return np.asarray(image)


def _draw_column(text: str, font: ImageFont.FreeTypeFont) -> Gray:
    """Vertical writing, turned anticlockwise to make a line."""
    side = int(1.08 * font.size)
    image = Image.new("L", (2 * side, side * len(text) + 4))
    for index, character in enumerate(text):
        ImageDraw.Draw(image).text((side, (index + 0.5) * side), character, 255, font, anchor="mm")
    return np.rot90(np.asarray(image))


def _scanned(drawn: Gray, rng: random.Random, noise: np.random.Generator) -> Ink:
    """Stretched, blurred and thresholded anywhere from broken to bloated."""
    image = cv2.resize(drawn, None, fx=rng.uniform(0.7, 1.3), fy=1).astype(np.float32)
    if rng.random() < 0.25:  # a coarse scan that was enlarged
        shrink = rng.uniform(0.4, 0.6)
        coarse = cv2.resize(image, None, fx=shrink, fy=shrink, interpolation=cv2.INTER_AREA)
        image = cv2.resize(coarse, image.shape[::-1]).astype(np.float32)
    image += noise.standard_normal(image.shape, np.float32) * rng.uniform(0, 40)
    blurred = cv2.GaussianBlur(image, (0, 0), rng.uniform(0.5, 1.2))
    return np.asarray(blurred > rng.uniform(0.25, 0.6) * blurred.max(), np.uint8)


def make_samples(faces: Sequence[Face], share: float = 1.0) -> tuple[Floats, Ints]:
    """Windows and their classes, each line both ways up. `share` scales the number of lines."""
    rng, noise = random.Random(1), np.random.default_rng(1)
    windows, labels = [], []
    for script in detector.SCRIPTS:
        families = _families(script, faces)
        for _ in range(round(share * _LINES.get(script, _USUAL_LINES))):
            face = rng.choice(rng.choice(families))
            text = "".join(c for c in _text(script, rng) if c in _characters(face))
            turn = 90 if script in detector.VERTICAL_SCRIPTS and rng.random() < 0.4 else 0
            drawn = (_draw_column if turn else _draw)(text, face.sized(rng.randint(22, 44)))
            ink = _scanned(np.ascontiguousarray(drawn), rng, noise)
            wobble = np.linspace(0, rng.gauss(0, 1), ink.shape[1], dtype=np.float32)
            upright = detector.line_windows(ink, wobble)[:_MOST_WINDOWS]
            windows += [
                upright,
                np.roll(upright[:, ::-1, ::-1], detector.DIRECTIONS // 2, axis=3),
            ]
            for degrees in (turn, turn + 180):
                labels += [detector.CLASSES.index((script, degrees))] * len(upright)
    return np.concatenate(windows), np.array(labels, np.int32)


def fit(windows: Floats, labels: Ints, epochs: int = _EPOCHS) -> list[Floats]:
    """Cross-entropy by AdamW, with the rate falling to nothing."""
    rng = np.random.default_rng(2)
    layers = [
        (rng.standard_normal((inputs + 1, outputs)) * inputs**-0.5).astype(np.float32)
        for inputs, outputs in pairwise(detector.LAYERS)
    ]
    means, squares = ([np.zeros_like(layer) for layer in layers] for _ in range(2))
    order = np.concatenate([rng.permutation(len(labels)) for _ in range(epochs)])
    for start in range(0, len(order), _BATCH):
        batch = order[start : start + _BATCH]
        rate = _RATE * min(1 - start / len(order), (start / _BATCH + 1) / 50)
        gradients = _gradients(windows[batch], labels[batch], layers)
        for layer, mean, square, gradient in zip(layers, means, squares, gradients, strict=True):
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient**2 + 1e-14 - square)
            layer -= rate * (mean / np.sqrt(square) + _DECAY * layer)
    return layers


def _gradients(windows: Floats, labels: Ints, layers: Sequence[Floats]) -> list[Floats]:
    *inputs, scores = detector.activations(windows, layers)
    error = detector.softmax(scores)
    error[error < 1e-8] = 0  # denormal numbers are slow
    error[np.arange(len(labels)), labels] -= 1
    gradients: list[Floats] = []
    for depth in reversed(range(len(layers))):
        sums = np.vstack([inputs[depth].T @ error, error.sum(axis=0)])
        gradients.append((sums / len(labels)).astype(np.float32))
        if depth:
            error = (error @ layers[depth][:-1].T) * (inputs[depth] > 0)
    return gradients[::-1]


def main(folders: Sequence[str]) -> None:
    faces = list(installed_faces([Path(folder) for folder in folders]))
    layers = fit(*make_samples(faces))
    # Votes are summed over many windows, so a script's share of the samples must not count.
    layers[-1][-1] -= np.log([_LINES.get(script, _USUAL_LINES) for script, _ in detector.CLASSES])
    write_file(detector.WEIGHTS, b"".join(layer.astype("<f2").tobytes() for layer in layers))


if __name__ == "__main__":
    main(sys.argv[1:])
