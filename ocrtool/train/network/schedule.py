"""How fast, and in batches of what size, a network learns best."""

from collections.abc import Sequence
from dataclasses import replace

from ocrtool.train.network.batches import NARROW, WIDE, Pools, Source
from ocrtool.train.network.checkpoint import Budget
from ocrtool.train.network.start import Start, is_recurrent

_NEW_RATE, _TUNING_RATE = 0.003, 0.001
# A new stack of LSTMs needs far larger weights than it starts with: more steps, and longer ones.
_RECURRENT_RATE, _RECURRENT_LINES = 0.01, 8
_LONG_RUN = Budget(seconds=900, lines=90_000)


def peak_rate(start: Start) -> float:
    if not start.is_new:
        return _TUNING_RATE
    return _RECURRENT_RATE if is_recurrent(start.root) else _NEW_RATE


def pools_for(sources: Sequence[Source], start: Start, budget: Budget, seed: str = "") -> Pools:
    is_long = budget.seconds > _LONG_RUN.seconds and budget.lines > _LONG_RUN.lines
    width = WIDE if is_long else NARROW
    pools = Pools(sources, start.spelling, start.geometry, width, start.digest + seed)
    if start.is_new and is_recurrent(start.root) and not is_long:
        return replace(pools, fewest_lines=_RECURRENT_LINES)
    return pools
