"""What a finished model reads, by the engine and with the dictionary that its user will get."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from ocrtool.engines.loading import build_engine
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unspaced import writes_spaces
from ocrtool.layout.textline import TextLine
from ocrtool.models import configured
from ocrtool.train.check.scoring import edits
from ocrtool.train.network.drawn import PrintedLines
from ocrtool.train.network.scans import ScannedLine, line_of
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.scanner import scanned

_LINES_AT_ONCE = 32
_TRIES = 5  # for each line that is wanted


def misreadings(model: TrainedData, lines: Sequence[ScannedLine]) -> Counter[tuple[str, str]]:
    """By true and read character. A lost or an invented one pairs with ""."""
    engine = build_engine([configured("new", model, {"tessedit_pageseg_mode": "7"})])
    space, found = " " * writes_spaces(model), Counter[tuple[str, str]]()
    for first in range(0, len(lines), _LINES_AT_ONCE):
        batch = lines[first : first + _LINES_AT_ONCE]
        readings = engine.read([TextLine.of(line.unpacked()) for line in batch])
        for line, words in zip(batch, readings, strict=True):
            read = "".join(space * word.space_before + word.text for word in words)
            found.update(edits(line.text, read.strip()))
    return found


def error_of(model: TrainedData, lines: Sequence[ScannedLine]) -> float:
    return misreadings(model, lines).total() / length_of(lines)


def length_of(lines: Sequence[ScannedLine]) -> int:
    return max(sum(len(line.text) for line in lines), 1)


def drawn_scans(source: PrintedLines, wanted: int) -> list[ScannedLine]:
    """The same lines each time, as layout finds them."""

    def lines() -> Iterator[ScannedLine]:
        rng = Randomness("proof")
        for _ in range(_TRIES * wanted):
            line = source.setter.set(source.text.line(rng), rng)
            if line and (ink := line_of(scanned(line, rng).gray)):
                yield ScannedLine.of("drawn", 0, line.text, ink)

    return list(islice(lines(), wanted))
