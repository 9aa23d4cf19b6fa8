"""Fits the network of `ocrtool/structure/headings.py`.

python recipes/structure/headings.py OUTPUT PAGES.pdf...
"""

import sys
from itertools import pairwise
from unittest.mock import patch

import numpy as np
from samples import samples

from ocrtool.structure.headings import Column

HIDDEN = (32, 16)
STEPS, BATCH, DECAY = 3000, 128, 0.3


def examples(files):
    """The features of each run of lines that structure asks about, and whether it is a heading."""
    features, labels = [], []

    def record(blocks, style):
        column = Column([line for block in blocks for p in block for line in p.lines], style)
        for run in column.candidates():
            if element := sample.element_at(column.lines[run.start].spans[0].box):
                features.append(column.features(run))
                labels.append(element["role"] == "heading")
        return blocks

    with patch("ocrtool.structure.blocks.with_headings", record):
        for sample in samples(files):
            sample.page()
    return np.array(features, np.float32), np.array(labels, np.float32)


def fit(features, labels):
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
        scores = network(x[chosen] + 0.35 * torch.randn(BATCH, x.shape[1]))[:, 0]
        optimizer.zero_grad()
        torch.nn.functional.binary_cross_entropy_with_logits(scores, y[chosen]).backward()
        optimizer.step()
        schedule.step()
    layers = [torch.vstack([m.weight.T, m.bias]).detach().numpy() for m in linear]
    layers[0][:-1] /= spread[:, None]
    layers[0][-1] -= mean @ layers[0][:-1]
    return layers


def save(layers, output):
    with open(output, "wb") as file:  # noqa: PTH123
        for layer in layers:
            np.save(file, layer)


if __name__ == "__main__":
    save(fit(*examples(sys.argv[2:])), sys.argv[1])
