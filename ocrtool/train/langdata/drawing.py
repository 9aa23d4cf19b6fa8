"""Samples of an alphabet from many fonts, drawn in worker processes."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from ocrtool.errors import LimitError
from ocrtool.formats.tr import Sample
from ocrtool.support.threads import usable_cores
from ocrtool.support.workers import map_in_workers
from ocrtool.train.render.fonts import Face
from ocrtool.train.samples.from_boxes import samples_of
from ocrtool.train.samples.from_fonts import Printing, font_samples

# From small, worn or clogged print to large and clean. A large job takes only the first few.
_PRINTINGS = ((10, -2), (9, 2), (7, 0), (12, -4), (10, 4), (11, 0), (8, -3), (6, 2))
_FEWEST_PRINTINGS = 3
_SAMPLES_OF_A_SYMBOL = 48  # at least; a few fonts go through the printings several times
_MOST_SAMPLES = 400_000


def printings_for(symbols: int, fonts: int) -> list[Printing]:
    wanted = max(len(_PRINTINGS), -(-_SAMPLES_OF_A_SYMBOL // fonts))
    count = max(min(wanted, _MOST_SAMPLES // (symbols * fonts)), _FEWEST_PRINTINGS)
    return [_PRINTINGS[number % len(_PRINTINGS)] for number in range(count)]


@dataclass(frozen=True, eq=False)
class Drawn:
    face: Face
    samples: list[Sample]


def draw_fonts(
    faces: Sequence[Face], text: str, printings: Sequence[Printing], seed: int = 0
) -> Iterator[Drawn]:
    """Each font's samples of the symbols of `text` that it has."""
    work: Callable[[Face], Drawn] = partial(_draw, text, printings, seed)
    if (jobs := min(usable_cores(), len(faces))) == 1:
        return map(work, faces)
    return map_in_workers(work, faces, jobs, lost=_lost)


def _draw(text: str, printings: Sequence[Printing], seed: int, face: Face) -> Drawn:
    seed += zlib.crc32(face.name.encode())
    harvest = font_samples(face, text, lambda lacks: None, printings, seed)
    return Drawn(face, samples_of(harvest.cutouts))


def _lost(face: Face) -> Drawn:
    raise LimitError(f"{face.path}: the process that drew it died; it may be damaged")
