"""The mean of a network and a later stage of it, which keeps most of what each reads best.

python langdata/eng/blend.py EARLIER LATER OUTPUT

After Wortsman and others, 2022.
"""

import sys
from pathlib import Path

import numpy as np

from ocrtool.formats.lstm import Matrix
from ocrtool.formats.traineddata import format_traineddata, read_traineddata
from ocrtool.support.files import write_file
from ocrtool.train.network.packing import network_components
from ocrtool.train.network.start import network_of
from ocrtool.train.network.weights import mapped


def main(earlier: Path, later: Path, output: Path) -> None:
    model = read_traineddata(later)
    old, new = network_of(read_traineddata(earlier), ()), network_of(model, ())
    theirs = (matrix.weights for layer in old.root.walk() for matrix in layer.matrices)

    def mean(matrix: Matrix) -> Matrix:
        """The rows of characters that were added since stay as they are."""
        weights = next(theirs)
        return Matrix((matrix.weights + np.vstack([weights, matrix.weights[len(weights) :]])) / 2)

    network = network_components(new.exported(mapped(new.root, mean)), new.spelling)
    write_file(output, format_traineddata({**model.components, **network}))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:4]))
