"""What `lstmtraining` says of its progress. Scripts parse it, so the form is Tesseract's."""

from collections import deque
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ocrtool.support.arrays import Floats
from ocrtool.train.lstm_tools.scoring import score_line
from ocrtool.train.network.batches import Batch
from ocrtool.train.network.spelling import Spelling

_WINDOW = 1000  # lines


class _Errors(NamedTuple):
    rms: float  # of the output, against the aligned transcript
    delta: float  # outputs that are wrong by more than half, for each frame
    characters: float
    words: float


class TrainingLog:
    """The errors on the latest lines, as they were read before they were learnt from."""

    def __init__(self, spelling: Spelling, lines: int, skipped: float) -> None:
        """`lines` were trained on before; `skipped` is the share that cannot be used."""
        self.imperfect = lines  # Tesseract's "learning iterations"
        self._spelling, self._skipped = spelling, skipped
        self._recent: deque[_Errors] = deque(maxlen=_WINDOW)

    def __call__(self, batch: Batch, scores: Floats, errors: Floats) -> None:
        sizes = np.sqrt(np.square(errors).mean(axis=(0, 2))).tolist()
        deltas = ((np.abs(errors) >= 0.5).sum(axis=(0, 2)) / len(errors)).tolist()
        for place, labels in enumerate(batch.labels):
            score = score_line(labels, scores[:, place], self._spelling)
            self._recent.append(_Errors(sizes[place], deltas[place], *score[2:]))
            self.imperfect += deltas[place] > 0

    @property
    def error(self) -> float:
        """Of characters, in percent."""
        return 100 * fmean(errors.characters for errors in self._recent)

    def line(self, lines: int) -> str:
        rms, delta, characters, words = 100 * np.mean(self._recent, axis=0)
        return (
            f"At iteration {min(self.imperfect, lines)}/{lines}/{lines}, Mean rms={rms:.6f}%, "
            f"delta={delta:.6f}%, BCER train={characters:.6f}%, BWER train={words:.6f}%, "
            f"skip ratio={100 * self._skipped:.6f}%, "
        )
