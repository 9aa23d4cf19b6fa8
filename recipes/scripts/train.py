"""Trains the network of `ocrtool/layout/script_detector.py` on lines drawn from fonts.

    train.py FONT_FOLDER...

It replaces the bundled weights. It needs the `train` extra, and fonts for every script;
ocrtool/tessdata/CREDITS.md names those in use.
"""

import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import torch
from drawing.script_text import random_text, random_words
from torch import nn

from ocrtool.errors import InputError
from ocrtool.image.lighting import even_out
from ocrtool.layout import script_detector as detector
from ocrtool.support.arrays import Floats, Ints
from ocrtool.support.files import write_file
from ocrtool.train.render.fonts import Face, installed_faces
from ocrtool.train.render.glyph_cache import SIZE, GlyphCache, Placed, pasted
from ocrtool.train.render.lines import Habits, LineSetter, SetLine
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.scanner import scanned

_LINES = {"Latin": 1800, "Cyrillic": 700, "Greek": 400, "Han": 600, "Japanese": 500, "Arabic": 450}
_USUAL_LINES = 220
_STYLES = 4  # of a family
_MOST_WINDOWS = 32  # of a line
_EPOCHS, _BATCH, _RATE, _DECAY = 6, 384, 3e-3, 0.05


def _faces_for(script: str, fonts: Sequence[GlyphCache]) -> list[Face]:
    """The faces that cover the script. A family with many styles is chosen no more often."""
    rng = Randomness(0)
    letters = {c for _ in range(3) for word in random_words(script, rng) for c in word}
    families: dict[str, list[GlyphCache]] = {}
    for font in fonts:
        if font.has(max(letters)) and sum(map(font.has, letters)) >= 0.9 * len(letters):
            families.setdefault(" ".join(font.face.family.split()[:2]), []).append(font)
    if not families:
        raise InputError(f"none of the fonts covers {script}")
    chosen = [font for styles in families.values() for font in rng.choices(styles, k=_STYLES)]
    # Typewriters and tills are commoner on paper than their fonts are among fonts.
    return [font.face for font in chosen for _ in range(1 + 2 * font.is_fixed_pitch)]


def _column(text: str, font: GlyphCache) -> SetLine:
    """Vertical writing, turned anticlockwise to make a line."""
    placed = []
    for index, glyph in enumerate(map(font.glyph, filter(font.has, text))):
        height, width = glyph.coverage.shape
        lying = np.ascontiguousarray(np.rot90(glyph.coverage))
        placed.append(
            Placed(lying, round(1.08 * SIZE * index - height / 2), -width // 2 - SIZE // 3)
        )
    coverage, _, baseline = pasted(placed, SIZE, SIZE // 2, SIZE // 2)
    return SetLine(text, coverage, baseline, font.proportions, False)


def make_samples(faces: Sequence[Face], share: float = 1.0) -> tuple[Floats, Ints]:
    """Windows and their classes, each line both ways up. `share` scales the number of lines."""
    rng, fonts = Randomness(1), [GlyphCache(face) for face in faces]
    windows, labels = [], []
    for script in detector.SCRIPTS:
        setter = LineSetter(own := _faces_for(script, fonts), Habits(cells=0))
        for _ in range(round(share * _LINES.get(script, _USUAL_LINES))):
            turn = 90 * (script in detector.VERTICAL_SCRIPTS and rng.happens(0.4))
            text = random_text(script, rng)
            if not (
                line := _column(text, GlyphCache(rng.choice(own)))
                if turn
                else setter.set(text, rng)
            ):
                continue
            gray, _, baseline, proportions = scanned(line, rng)
            ink = (even_out(gray, max(2 * proportions.x_height, 9)) < 128).view(np.uint8)
            upright = detector.line_windows(ink, baseline)[:_MOST_WINDOWS]
            windows += [upright, np.roll(upright[:, ::-1, ::-1], detector.DIRECTIONS // 2, axis=3)]
            for degrees in (turn, turn + 180):
                labels += [detector.CLASSES.index((script, degrees))] * len(upright)
    return np.concatenate(windows), np.array(labels, np.int32)


def fit(windows: Floats, labels: Ints, epochs: int = _EPOCHS) -> list[Floats]:
    """Cross-entropy by AdamW, with the rate falling to nothing. A layer's last row is its bias."""
    torch.manual_seed(2)
    torch.set_flush_denormal(True)
    layers = [nn.Linear(*sizes) for sizes in pairwise(detector.LAYERS)]
    network = nn.Sequential(*[part for layer in layers for part in (nn.ReLU(), layer)][1:])
    optimizer = torch.optim.AdamW(network.parameters(), weight_decay=_DECAY)
    inputs, classes = (
        torch.tensor(detector.activations(windows, [])[0]),
        torch.tensor(labels).long(),
    )
    batches = torch.split(torch.cat([torch.randperm(len(labels)) for _ in range(epochs)]), _BATCH)
    for step, batch in enumerate(batches):
        optimizer.param_groups[0]["lr"] = _RATE * min(1 - step / len(batches), (step + 1) / 50)
        optimizer.zero_grad()
        torch.autograd.backward(nn.functional.cross_entropy(network(inputs[batch]), classes[batch]))
        optimizer.step()
    return [torch.vstack([layer.weight.T, layer.bias]).detach().numpy() for layer in layers]


def main(folders: Sequence[str]) -> None:
    faces = list(installed_faces([Path(folder) for folder in folders]))
    layers = fit(*make_samples(faces))
    # Votes are summed over many windows, so a script's share of the samples must not count.
    layers[-1][-1] -= np.log([_LINES.get(script, _USUAL_LINES) for script, _ in detector.CLASSES])
    write_file(detector.WEIGHTS, b"".join(layer.astype("<f2").tobytes() for layer in layers))


if __name__ == "__main__":
    main(sys.argv[1:])
