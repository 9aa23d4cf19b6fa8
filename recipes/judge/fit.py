"""Fits the judge.

    python recipes/judge/fit.py FOLDER REAL OUTPUT IMAGES

FOLDER and REAL are as for `langdata/eng/strong.py`.
"""

import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import nn
from torch.nn import functional
from tqdm import tqdm

from examples import Examples, examples_of, load_materials, make_templates, stages
from ocrtool.pipeline.judge import Judge, Ratings
from ocrtool.support.files import write_file
from ocrtool.support.threads import usable_cores

MEMBERS, HIDDEN = 8, (64, 32)
STEPS, BATCH = 8000, 256
NOISE = 0.12  # on the evidence, in its own spreads: real images are not just like drawn ones


def stacked(examples: Sequence[Examples]) -> tuple[torch.Tensor, ...]:
    """With a weight for each word, so that a lone value counts for more than a word of a page."""
    evidence, truth = map(np.concatenate, zip(*examples, strict=True))
    weights = np.concatenate([np.full(len(own.truth), len(own.truth) ** -0.5) for own in examples])
    return tuple(torch.tensor(values, dtype=torch.float32) for values in (evidence, truth, weights))


def fitted(examples: Sequence[Examples]) -> Judge:
    """The mean of several networks, laid side by side as one. Each alone has its own whims."""
    torch.manual_seed(0)
    data = stacked(examples)
    first, *middle, last = zip(*(member(*data) for _ in range(MEMBERS)), strict=True)
    layers = [torch.hstack(first)]
    for own in middle:
        biases = torch.hstack([matrix[-1] for matrix in own])
        layers.append(torch.vstack([torch.block_diag(*(matrix[:-1] for matrix in own)), biases]))
    bias = sum(matrix[-1] for matrix in last)
    layers.append(torch.vstack([*(matrix[:-1] for matrix in last), bias]) / MEMBERS)
    return Judge([layer.numpy() for layer in layers])


def member(
    evidence: torch.Tensor, truth: torch.Tensor, weights: torch.Tensor
) -> list[torch.Tensor]:
    """Each layer's matrix, whose last row is the bias."""
    mean, spread = evidence.mean(0), evidence.std(0).clamp(min=0.1)
    layers = [nn.Linear(*sizes) for sizes in pairwise((len(mean), *HIDDEN, len(Ratings._fields)))]
    network = nn.Sequential(*[part for layer in layers for part in (layer, nn.ReLU())][:-1])
    optimizer = torch.optim.AdamW(network.parameters(), weight_decay=0.1)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 0.005, total_steps=STEPS)
    for batch in torch.multinomial(weights, STEPS * BATCH, True).view(STEPS, BATCH):
        inputs = (evidence[batch] - mean) / spread + NOISE * torch.randn(BATCH, len(mean))
        optimizer.zero_grad()
        functional.binary_cross_entropy_with_logits(network(inputs), truth[batch]).backward()
        optimizer.step()
        schedule.step()
    with torch.no_grad():
        layers[0].weight /= spread
        layers[0].bias -= layers[0].weight @ mean
        return [torch.vstack([layer.weight.T, layer.bias]) for layer in layers]


def report(judge: Judge, examples: Sequence[Examples]) -> str:
    evidence, truth, weights = (values.numpy() for values in stacked(examples))
    is_text, accuracy, _ = judge(evidence)
    lost, invented = (
        np.average((is_text > 0.5) != truth[:, 0], weights=weights * own)
        for own in (truth[:, 1] > 0.7, 1 - truth[:, 0])
    )
    miss = np.average((accuracy - truth[:, 1]) ** 2, weights=weights) ** 0.5
    return (
        f"{len(truth):,} words set aside: {lost:.2%} of well-read text is taken for none, "
        f"{invented:.2%} of the rest for text; accuracy is {miss:.3f} off"
    )


def examples_in(folder: Path, real: Path, seed: int) -> list[Examples]:
    cv2.setNumThreads(1)
    return [examples_of(*stage) for stage in stages(seed, load_materials(folder, real), folder)]


def main(folder: Path, real: Path, output: Path, images: int) -> None:
    make_templates(folder)
    draw = partial(examples_in, folder, real)
    with ProcessPoolExecutor(usable_cores()) as workers:
        found = list(tqdm(workers.map(draw, range(images), chunksize=20), total=images))
    learnt, aside = (
        [e for own in part for e in own] for part in (found[images // 10 :], found[: images // 10])
    )
    print(report(judge := fitted(learnt), aside))
    write_file(output, judge.format())


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:4]), int(sys.argv[4]))
