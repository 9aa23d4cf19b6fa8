"""How fast, and in batches of what size, a network learns best."""

from collections.abc import Sequence
from dataclasses import replace

from ocrtool.train.network.batches import NARROW, WIDE, Pools, Source
from ocrtool.train.network.checkpoint import Budget
from ocrtool.train.network.start import Start, is_recurrent

_TUNING_RATE = 0.001
_LONG_RUN = Budget(seconds=900, lines=90_000)
_LONG_RATE = 0.003
# In a shorter run, a new network needs more steps to get anywhere, and longer ones.
_SHORT_RATE, _SHORT_BATCH_LINES = 0.005, 8
_RECURRENT_RATE = 0.01  # a new stack of LSTMs needs far larger weights than it starts with


def peak_rate(start: Start, budget: Budget) -> float:
    if not start.is_new:
        return _TUNING_RATE
    if is_recurrent(start.root):
        return _RECURRENT_RATE
    return _LONG_RATE if _is_long(budget) else _SHORT_RATE


def pools_for(sources: Sequence[Source], start: Start, budget: Budget, seed: str = "") -> Pools:
    width = WIDE if _is_long(budget) else NARROW
    pools = Pools(sources, start.spelling, start.geometry, width, start.digest + seed)
    if start.is_new and not _is_long(budget):
        return replace(pools, fewest_lines=_SHORT_BATCH_LINES)
    return pools


def _is_long(budget: Budget) -> bool:
    return budget.seconds > _LONG_RUN.seconds and budget.lines > _LONG_RUN.lines
