"""Watching the error on the validation lines: which network is the best, and when to stop."""

import math
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ocrtool.errors import InputError
from ocrtool.formats.lstm import LineModel, format_lstm, parse_lstm
from ocrtool.support.files import read_bytes, write_file
from ocrtool.train.network.batches import Sample
from ocrtool.train.network.report import mistakes
from ocrtool.train.network.spelling import Spelling

_UNTRAINED = 0.5  # an error rate. A new network stays above it for long, and then learns at once


class Keeper:
    """Errors are shares of the characters. The best network so far is also kept in `path`."""

    def __init__(self, tests: Sequence[Sample], spelling: Spelling, path: Path) -> None:
        self._tests, self._spelling, self.path = tests, spelling, path
        self.best: LineModel | None = None
        self.least_error = math.inf
        self.best_at = self._improved_at = 0  # lines trained on

    def resume(self, lines: int) -> None:
        """Without the file, the run only loses its best network so far."""
        with suppress(InputError):
            self.check(parse_lstm(read_bytes(self.path), str(self.path)), lines)

    def check(self, model: LineModel, lines: int) -> float:
        """The error of a network that has been trained on so many lines."""
        wrong = mistakes(model, self._spelling, self._tests).total()
        error = wrong / max(sum(len(sample.text) for sample in self._tests), 1)
        if error < self.least_error or error > _UNTRAINED:
            self._improved_at = lines
        if error <= self.least_error:  # of two that read alike, the later has learnt more
            self.best, self.least_error, self.best_at = model, error, lines
            write_file(self.path, format_lstm(model))
        return error

    def lines_without_gain(self, lines: int) -> int:
        return lines - self._improved_at
