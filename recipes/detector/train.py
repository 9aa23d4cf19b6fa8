"""Trains one stage of the bundled line detector, and goes on where it was stopped.

    python recipes/detector/train.py FOLDER REAL OUTPUT TILES RATE [BASE]

FOLDER and REAL are as for `langdata/eng/strong.py`. `detector.mk` sets the import path.
"""

import math
import re
import string
import sys
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path

import cv2
import numpy as np
import torch
from blocks import Lines
from drawing.backgrounds import Pictures
from drawing.script_text import random_text
from ink_lines import DrawnHands, RealLines, hand_faces
from pictures import load_photographs, load_pictures
from tiles import Document, Tiles
from torch import Tensor, nn
from torch.nn import functional

from ocrtool.engines.network import detector
from ocrtool.formats.lstm import Matrix
from ocrtool.support.arrays import Bytes, Floats
from ocrtool.support.files import write_file
from ocrtool.support.memory import keep_freed_memory
from ocrtool.train.network.checkpoint import Progress, read_checkpoint, write_checkpoint
from ocrtool.train.network.convolution import convolved
from ocrtool.train.network.fitting import machine
from ocrtool.train.network.optimizer import Optimizer
from ocrtool.train.network.weights import int8_matrix
from ocrtool.train.render.fontlists import read_font_list
from ocrtool.train.render.glyph_cache import GlyphCache
from ocrtool.train.render.lines import Habits, LineSetter
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.text_sampler import TextSampler

SOURCES = Path(__file__).parent
SCRIPTS = """Cyrillic Cyrillic Greek Arabic Arabic Hebrew Devanagari Bengali Tamil Thai Han Han
    Japanese Korean"""
# Those of its icons that show no letters and are no character's double.
ICONS = """0,2-4,7-8,13-17,19,1c-1e,21-30,3d-3e,41-45,6b-6e,70,72-73,75-76,79-7c,80,83-87,8a,91,
    93-97,9c-9e,a0-a7,ac-ae,b0-b2,c0-c7,d0-d1,d6,e0,e3-e4,e6-e9,eb,f0-f5,f9-fc"""
SYMBOLS = [
    *range(0x2600, 0x2607),
    *range(0x260E, 0x2610),
    *range(0x2614, 0x2630),
    *range(0x2654, 0x2669),
    *range(0x2690, 0x26A0),
    *range(0x2701, 0x2713, 2),
]
CHARACTERS = 4 * string.digits + 2 * string.ascii_uppercase + string.ascii_lowercase
BATCH = 12
PRECISION = machine()[1]
STEADY = 0.4  # of the run, after which the rate falls to nothing


def tiles_from(folder: Path, real: Path) -> Tiles:
    text, display, screen, segment = (
        read_font_list(SOURCES.parents[1] / "langdata" / "eng" / f"{kind}_fonts.txt")
        for kind in ("line", "display", "screen", "segment")
    )
    prose, signs, readings, listing, marks, table = (
        TextSampler((folder / f"{name}.txt").read_text("utf-8"))
        for name in ("lines", "signs", "readings", "listing", "small_marks", "cell")
    )
    printed = LineSetter([*text, *4 * screen], Habits(dots=0.04, cells=0.02))
    painted = LineSetter([*text, *4 * screen, *5 * display], Habits(0.02, 0.1, 0.2, 0.1, 0.01, 0.6))
    foreign, displayed = (
        LineSetter([*read_font_list(SOURCES / "fonts.txt"), *screen[::4]]),
        LineSetter(segment),
    )

    fixed = [face for face in (*text, *4 * screen) if GlyphCache(face).is_fixed_pitch]
    typed = LineSetter(fixed, Habits(dots=0.03, cells=0.02))

    def line(setter: LineSetter, draw_text, rng: Randomness):
        if rng.happens(0.12):
            return foreign.set(
                random_text(rng.choice(SCRIPTS.split()), rng)[: rng.randint(3, 40)].strip(), rng
            )
        return (
            setter.set(draw_text(rng), rng)
            if rng.happens(0.98)
            else displayed.set(readings.paragraph(rng), rng)
        )

    def sentence(rng: Randomness) -> str:
        return prose.line(rng) if rng.happens(0.88) else marks.paragraph(rng)

    def cell(rng: Randomness) -> str:
        if rng.happens(0.4):
            return table.paragraph(rng)
        words = prose.line(rng).split()
        numbers = [word for word in words if re.search(r"\d", word)] or [str(rng.randrange(30))]
        return rng.choice(rng.choice((numbers, numbers, words or numbers)))

    pictures, font = load_pictures(), GlyphCache(read_font_list(SOURCES / "icon_font.txt")[0])
    spans = ([int(end, 16) for end in span.split("-")] for span in ICONS.split(","))
    glyphs = (
        font.glyph(chr(0xF000 + code)).coverage
        for span in spans
        for code in range(span[0], span[-1] + 1)
    )
    symbols = GlyphCache(next(face for face in screen if face.path.name == "DejaVuSans.ttf"))
    glyphs = chain(glyphs, (symbols.glyph(chr(code)).coverage for code in SYMBOLS))
    written, real_hands = (
        TextSampler((folder / "written.txt").read_text("utf-8")),
        RealLines.within(real, "hand")[0],
    )
    hands = *3 * [real_hands], DrawnHands.of(hand_faces(folder), written.line)
    return Tiles(
        Lines(partial(line, printed, sentence)),
        Lines(partial(line, typed, listing.paragraph)),
        Lines(partial(line, printed, cell)),
        Lines(partial(line, painted, signs.paragraph)),
        Lines(lambda rng: printed.set(rng.choice(CHARACTERS), rng)),
        lambda rng: rng.choice(hands)(rng),
        Pictures(
            pictures.photographs, [*pictures.icons, *(glyph for glyph in glyphs if glyph.size)]
        ),
        load_photographs("RGB"),
        [Document.of(path) for path in sorted(folder.glob("documents/*/*.box"))],
    )


def reused(tiles: Tiles, rng: Randomness) -> Iterator[tuple[Bytes, Floats]]:
    """Drawing a tile costs half of learning from it, so each comes again later in other colours."""
    waiting = []
    while True:
        yield (tile := tiles.draw(rng))
        waiting.append(tile)
        if len(waiting) > 600:
            pixels, truth = waiting.pop(rng.randrange(len(waiting)))
            pixels = np.ascontiguousarray(pixels[..., ::-1]) if pixels.ndim == 3 else pixels
            pixels = cv2.convertScaleAbs(pixels, alpha=rng.uniform(0.7, 1.1))
            yield ~pixels if rng.happens(0.4) else pixels, truth


class Layer(nn.Module):
    def __init__(self, shape: detector.Convolution, start: Matrix | None) -> None:
        super().__init__()
        inputs, self._shape = shape.side**2 * shape.inputs, shape
        weights = torch.randn(shape.outputs, inputs + 1) * math.sqrt(2 / inputs)
        weights[:, :-1] -= weights[:, :-1].mean(dim=1, keepdim=True)  # plain ground excites nothing
        weights[:, -1] = -2 if shape is detector.LAYERS[-1] else 0.05
        if start:
            weights = torch.tensor(start.weights * start.scales[:, None], dtype=torch.float32)
        self.weight, self.bias = (
            nn.Parameter(weights[:, :-1].clone()),
            nn.Parameter(weights[:, -1].clone()),
        )

    def forward(self, maps: Tensor) -> Tensor:
        side, inputs, outputs = self._shape
        if side == 1:
            sums = functional.linear(maps, self.weight, self.bias)
        else:
            filters = self.weight.view(outputs, side, side, inputs).transpose(1, 2)
            sums = convolved(functional.pad(maps, (0, 0, 1, 1, 1, 1)), filters, self.bias)
        return 4 * sums if self._shape is detector.LAYERS[-1] else functional.hardtanh(sums, 0, 1)

    def matrix(self) -> Matrix:
        return int8_matrix(Matrix(torch.hstack([self.weight, self.bias[:, None]]).detach().numpy()))


def halved(maps: Tensor) -> Tensor:
    count, height, width, depth = maps.shape
    return (
        maps.reshape(count, height // 2, 2, width // 2, 2, depth)
        .permute(0, 1, 3, 4, 2, 5)
        .flatten(3)
    )


def doubled(maps: Tensor) -> Tensor:
    return functional.interpolate(maps.permute(0, 3, 1, 2), scale_factor=2).permute(0, 2, 3, 1)


def loss_of(layers: nn.ModuleList, tiles: list) -> tuple[Tensor, float]:
    """Cross-entropy, in which text and its surroundings count more; and Dice's overlap."""
    planes = zip(*(detector.planes_of(pixels) for pixels, _ in tiles), strict=True)
    brightness, colour = (torch.from_numpy(np.stack(plane)).float() / 128 - 1 for plane in planes)
    with torch.autocast("cpu", enabled=torch.float32 != PRECISION):
        logits = detector.core_logits(
            brightness, colour.to(PRECISION), layers, halved, doubled, lambda *p: torch.cat(p, 3)
        ).float()
    near = np.stack([cv2.dilate(truth[..., 0], np.ones((7, 7))) for _, truth in tiles])
    cores, ignored = np.stack([truth for _, truth in tiles]).transpose(3, 0, 1, 2)
    cores, weights = (
        halved(torch.tensor(m)[..., None]) for m in (cores, (1 + 2 * near) * (1 - ignored))
    )
    chances = logits.sigmoid() * (weights > 0.5)
    overlap = (2 * (chances * cores).sum((1, 2, 3)) + 30) / (
        (chances**2 + cores**2).sum((1, 2, 3)) + 30
    )
    entropy = functional.binary_cross_entropy_with_logits(logits, cores, weights)
    return 2 * entropy + 1 - overlap.mean(), float(overlap.mean().detach())


def main(
    folder: Path, real: Path, output: Path, count: int, rate: float, base: Path | None
) -> None:
    keep_freed_memory()
    cv2.setNumThreads(1)
    torch.manual_seed(0)
    starts = detector.read_matrices(base) if base else [None] * len(detector.LAYERS)
    layers = nn.ModuleList(map(Layer, detector.LAYERS, starts))
    optimizer = Optimizer(layers, [layer.weight for layer in layers[1:-1]], PRECISION, 0.05)
    state, checkpoint = (
        [*layers.parameters(), *optimizer.tensors()],
        output.with_suffix(".checkpoint"),
    )
    progress = Progress(output.stem)
    if checkpoint.exists():
        progress, arrays = read_checkpoint(checkpoint, output.stem, [tuple(t.shape) for t in state])
        for tensor, array in zip(state, arrays, strict=True):
            tensor.data.copy_(torch.from_numpy(array))
    supply, overlaps = (
        reused(tiles_from(folder, real), Randomness(f"{output.stem}{progress.steps}")),
        [],
    )
    while progress.lines < count:
        loss, overlap = loss_of(layers, list(islice(supply, BATCH)))
        loss.backward()
        nn.utils.clip_grad_norm_(layers.parameters(), 3)
        progress.steps, progress.lines = progress.steps + 1, progress.lines + BATCH
        share = min(progress.steps / 50, 1, max(1 - progress.lines / count, 0) / (1 - STEADY))
        optimizer.step(rate * share, progress.steps)
        overlaps.append(overlap)
        if progress.steps % 100 == 0:
            write_checkpoint(checkpoint, progress, [tensor.detach().numpy() for tensor in state])
            print(f"{progress.lines:,} tiles: overlap {np.mean(overlaps[-100:]):.3f}", flush=True)
    write_file(output, detector.format_detector([layer.matrix() for layer in layers]))
    checkpoint.unlink(missing_ok=True)


if __name__ == "__main__":
    folder, real, output, count, rate, *base = sys.argv[1:]
    main(
        Path(folder),
        Path(real),
        Path(output),
        int(count),
        float(rate),
        Path(*base) if base else None,
    )
