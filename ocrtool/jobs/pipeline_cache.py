"""The server's cache of loaded pipelines, which its forked workers inherit.

In any other process the cache is empty.
"""

from collections.abc import Sequence
from itertools import count

import cv2
import numpy as np

from ocrtool.image.scan import Scan
from ocrtool.models import Model
from ocrtool.pipeline.read_page import Pipeline

MOST_KEPT = 8

Used = int | Sequence[Model] | None  # the number of a kept pipeline, or the models of a new one

_kept: dict[int, Pipeline] = {}  # the one used longest ago first
_numbers = count()
_used: Used = None


def pipeline_of(models: Sequence[Model]) -> Pipeline:
    """The cached pipeline of these models, or a new one. A model whose file has changed is new."""
    global _used
    number = _number_of(models)
    _used = models if number is None else number
    return Pipeline(models) if number is None else _kept[number]


def used() -> Used:
    """What this process last asked `pipeline_of` for. A worker reports it to the server."""
    return _used


def keep(wanted: Used) -> None:
    """Add what a worker has `used` to the cache, and evict the least recently used pipeline."""
    if not isinstance(wanted, int | None):
        models, wanted = wanted, _number_of(wanted)
        if wanted is None:
            _kept[next(_numbers)] = _warmed(Pipeline(models))
    if wanted in _kept:
        _kept[wanted] = _kept.pop(wanted)
    if len(_kept) > MOST_KEPT:
        del _kept[next(iter(_kept))]


def _number_of(models: Sequence[Model]) -> int | None:
    for number, pipeline in _kept.items():
        if len(pipeline.models) == len(models) and all(map(_is_same, pipeline.models, models)):
            return number
    return None


def _is_same(old: Model, new: Model) -> bool:
    if (old.name, old.data.source, old.settings) != (new.name, new.data.source, new.settings):
        return False
    if new.data.stamp:
        return old.data.stamp == new.data.stamp
    ours, theirs = old.data.components, new.data.components
    # Unlike ==, `startswith` compares a view at the speed of memory.
    return ours.keys() == theirs.keys() and all(
        len(part) == len(theirs[name]) and bytes(part).startswith(theirs[name])
        for name, part in ours.items()
    )


def _warmed(pipeline: Pipeline) -> Pipeline:
    """The pipeline after a trial read, which loads what is otherwise loaded on first use."""
    gray = np.full((60, 520), 255, np.uint8)
    cv2.putText(gray, "Ready for 12 more pages, or 3.", (12, 40), cv2.FONT_HERSHEY_DUPLEX, 1, (0,))
    for part in (gray, gray[:, :115]):  # a line of print, and a crop
        pipeline.read(Scan(part, None, ""))
    return pipeline
