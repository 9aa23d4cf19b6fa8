"""The multilayer perceptrons for paragraphs and headings, which `make structure` fits."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ocrtool.layout.boxes import Array
from ocrtool.models import BUNDLED


def logits(features: Array, layers: Sequence[Array]) -> Array:
    """(N, features) -> (N,), positive for yes. A layer is a matrix whose last row is the bias."""
    for index, layer in enumerate(layers):
        features = (np.maximum(features, 0) if index else features) @ layer[:-1] + layer[-1]
    return features[:, 0]


@cache
def bundled_layers(name: str) -> list[Array]:
    """The three layers of a bundled network. Its file holds numpy arrays, one after another."""
    with (BUNDLED / f"{name}.weights").open("rb") as file:
        return [np.load(file) for _ in range(3)]
