"""Fits a network of `ocrtool/structure/` on the pages that `pages.py` made.

    python recipes/structure/fit.py FOLDER/paragraphs.weights PAGES.pdf...

The file's name says which: `paragraphs.weights` or `headings.weights`.
"""

import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from unittest.mock import patch

import numpy as np
from samples import Sample, samples

from ocrtool.layout.boxes import Array
from ocrtool.structure.breaks import break_features
from ocrtool.structure.chunks import Chunk
from ocrtool.structure.headings import HeadingCandidates
from ocrtool.structure.paragraphs import Passage
from ocrtool.structure.style import PageStyle

HIDDEN = (48, 16)
STEPS, BATCH, DECAY = 4000, 384, 0.3

Example = tuple[Sequence[float], bool]


def break_examples(sample: Sample) -> list[Example]:
    """Each pair of lines that structure asks about, and whether a paragraph ends between them."""
    examples: list[Example] = []

    def answer(lines: Sequence[Chunk], style: PageStyle) -> Array:
        pairs = list(pairwise(map(sample.element_of, lines)))
        # Real columns also end within a paragraph, so each is cut short a few times as well.
        for end in range(len(lines), 1, -7):
            rows = break_features(lines[:end], style)
            for index in range(end - 1) if end == len(lines) else [end - 2]:
                a, b = pairs[index]
                if a and b and (a is not b or a["role"] not in ("table", "figure", "formula")):
                    examples.append((rows[index], a is not b))
        return np.array([a is not b for a, b in pairs], np.bool_)

    with (
        patch("ocrtool.structure.paragraphs.paragraph_breaks", answer),
        patch("ocrtool.structure.blocks.mark_headings"),
    ):
        sample.page()
    return examples


def heading_examples(sample: Sample) -> list[Example]:
    """Each paragraph that structure asks about, and whether it is a heading."""
    examples: list[Example] = []

    def record(columns: Sequence[Sequence[Passage]], style: PageStyle) -> None:
        outline = HeadingCandidates(columns, style) if columns else None
        for index in outline.candidates() if outline else ():
            if element := sample.element_of(outline.passages[index].lines[0]):
                examples.append((outline.features(index), element["role"] == "heading"))

    with patch("ocrtool.structure.blocks.mark_headings", record):
        sample.page()
    return examples


def fit(features: Array, labels: Array, noise: float) -> list[Array]:
    """Noise on the inputs keeps it from leaning on differences finer than real pages keep."""
    import torch

    torch.manual_seed(0)
    torch.set_num_threads(1)
    mean, spread = features.mean(axis=0), features.std(axis=0) + 0.02
    x, y = torch.from_numpy((features - mean) / spread), torch.from_numpy(labels)
    sizes = (x.shape[1], *HIDDEN, 1)
    linear = [torch.nn.Linear(a, b) for a, b in pairwise(sizes)]
    network = torch.nn.Sequential(*[m for layer in linear for m in (layer, torch.nn.ReLU())][:-1])
    optimizer = torch.optim.AdamW(network.parameters(), weight_decay=DECAY)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 0.01, total_steps=STEPS)
    for _ in range(STEPS):
        chosen = torch.randint(len(x), (BATCH,))
        scores = network(x[chosen] + noise * torch.randn(BATCH, x.shape[1]))[:, 0]
        optimizer.zero_grad()
        torch.nn.functional.binary_cross_entropy_with_logits(scores, y[chosen]).backward()
        optimizer.step()
        schedule.step()
    layers = [torch.vstack([m.weight.T, m.bias]).detach().numpy() for m in linear]
    layers[0][:-1] /= spread[:, None]
    layers[0][-1] -= mean @ layers[0][:-1]
    return layers


NETWORKS = {"paragraphs": (break_examples, 0.25), "headings": (heading_examples, 0.7)}


def save(layers: Sequence[Array], output: Path) -> None:
    with output.open("wb") as file:
        for layer in layers:
            np.save(file, layer)


def main(output: Path, files: Sequence[str]) -> None:
    collect, noise = NETWORKS[output.stem]
    examples = [example for sample in samples(files) for example in collect(sample)]
    features, labels = (np.array(own, np.float32) for own in zip(*examples, strict=True))
    save(fit(features, labels, noise), output)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
