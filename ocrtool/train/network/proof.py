"""What a finished model reads, just as `recognize --psm 7` will."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from ocrtool.formats.traineddata import TrainedData
from ocrtool.image.scan import Scan
from ocrtool.models import configured
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.train.check.scoring import edits
from ocrtool.train.network.drawn import PrintedLines
from ocrtool.train.network.scans import ScannedLine, line_of
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.scanner import scanned

_TRIES = 5  # for each line that is wanted


def misreadings(model: TrainedData, lines: Sequence[ScannedLine]) -> Counter[tuple[str, str]]:
    """By true and read character. A lost or an invented one pairs with ""."""
    pipeline = Pipeline([configured("new", model, {"tessedit_pageseg_mode": "7"})])
    readings = (" ".join(pipeline.read(Scan(line.crop, None, "")).text.split()) for line in lines)
    return Counter(chain.from_iterable(map(edits, (line.text for line in lines), readings)))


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
            if line and (ink := line_of(gray := scanned(line, rng).gray)):
                yield ScannedLine.of("drawn", 0, line.text, ink, gray)

    return list(islice(lines(), wanted))
