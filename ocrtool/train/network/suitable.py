"""Which of a model's two networks suits the samples."""

from collections.abc import Sequence

from ocrtool.formats.traineddata import TrainedData
from ocrtool.train.network.proof import length_of
from ocrtool.train.network.report import mistakes
from ocrtool.train.network.scans import ScannedCrop, ScannedLine
from ocrtool.train.network.start import network_of

_LINES_TRIED = 60
# The error of the fast network, above which the lines are no print. It has under 0.2 on Fraktur and
# worn typescript, which it then learns well, and over 0.4 on handwriting.
_NO_PRINT = 0.3
_CLEARLY = 0.8  # times that error


def strong_network_suits(
    fast: TrainedData, strong: TrainedData, lines: Sequence[ScannedLine]
) -> bool:
    """Print goes to the fast network, because Tesseract runs that one too."""
    tried = lines[:: 1 + len(lines) // _LINES_TRIED]
    error = _error(fast, tried)
    crops = [ScannedCrop(**vars(line)) for line in tried]
    return error > _NO_PRINT and _error(strong, crops) < _CLEARLY * error


def _error(model: TrainedData, lines: Sequence[ScannedLine]) -> float:
    start = network_of(model, ())
    samples = [line.prepared(start.geometry.height) for line in lines]
    return mistakes(start.exported(start.root), start.spelling, samples).total() / length_of(lines)
