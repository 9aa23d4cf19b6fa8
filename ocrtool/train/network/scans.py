"""Training lines from scans: line images with their text, and pages with transcripts or boxes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from ocrtool.engines.interface import Engine
from ocrtool.engines.loading import build_engine
from ocrtool.engines.network.crops import is_light_on_dark, prepare_crop
from ocrtool.engines.network.preparation import prepare_line
from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry, BoxFile
from ocrtool.image.inputs import zones_beside
from ocrtool.layout.geometry import Frame
from ocrtool.layout.ink.finder import find_ink_lines
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.models import load_models
from ocrtool.page import Box
from ocrtool.settings import PageMode, Settings
from ocrtool.support.arrays import Bytes, Gray
from ocrtool.train.align.lines import LINE_BREAK
from ocrtool.train.align.mismatch import line_mismatch
from ocrtool.train.align.transcripts import Transcript, Unplaced, read_transcript, unplaced_parts
from ocrtool.train.network.batches import Sample
from ocrtool.train.network.framing import framed, varied
from ocrtool.train.network.on_paper import Ink, OnPaper
from ocrtool.train.network.tesseract_view import varied_view
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.samples.from_boxes import Skip, entry_fault, read_boxes
from ocrtool.train.samples.inputs import Inputs
from ocrtool.train.samples.line_boxes import boxed_lines
from ocrtool.train.samples.sheets import pages_of
from ocrtool.train.samples.unfinished import cut_out, placed_lines
from ocrtool.train.samples.xml_truth import transcribed_lines
from ocrtool.train.text.labels import visible

# A character's share of its line's inked width, in heights of the line's ink.
_PLAUSIBLE_WIDTHS = (0.08, 1.8)
_SHORT = 4  # characters: too few to judge a width by

_TESSERACTS_SHARE = 0.35  # of the samples are shown as Tesseract would show them

_NOTHING = np.zeros((0, 0), np.uint8)


@dataclass(frozen=True, eq=False)
class ScannedLine:
    """Its pixels are kept as PNG, so that a hundred thousand lines fit in memory."""

    source: str  # the file that holds its text
    number: int  # of the line there
    text: str
    _frame: InkLine
    _pixels: Bytes
    _crop: Bytes | None = None  # the image that it was found in, if that shows one line

    @staticmethod
    def of(
        source: str, number: int, text: str, line: InkLine, crop: Gray | None = None
    ) -> "ScannedLine":
        frame, pixels = replace(line, gray=_NOTHING, ink=_NOTHING), np.vstack([line.gray, line.ink])
        packed = None if crop is None else _packed(crop)
        return ScannedLine(source, number, text, frame, _packed(pixels), packed)

    @property
    def crop(self) -> Gray:
        """Its pixels as they came, as far as they are known."""
        return self.unpacked().gray if self._crop is None else _unpacked(self._crop)

    def unpacked(self) -> InkLine:
        gray, ink = np.vsplit(_unpacked(self._pixels), 2)
        return replace(self._frame, gray=gray, ink=ink)

    def prepared(self, height: int) -> Sample:
        """Just as recognition would see it."""
        found = prepare_line(self.unpacked(), height)
        assert found, "a line without ink is never kept"
        return Sample(found.image, self.text)

    def varied(self, height: int, rng: Randomness) -> Sample | None:
        """As recognition might see it in another scan."""
        sample = framed(self.unpacked(), self.text, height, rng, tesseracts_share=0)
        return sample._replace(image=varied(sample.image, rng)) if sample else None

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        """As either program might see it."""
        if rng.happens(_TESSERACTS_SHARE):
            return Sample(varied_view(self.crop, height, rng), self.text, for_tesseract=True)
        return self.varied(height, rng)


class ScannedCrop(ScannedLine):
    """The line for a strong network, which reads its pixels as they came."""

    def prepared(self, height: int) -> Sample:
        return Sample(prepare_crop(self.crop, height).image, self.text)

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        return OnPaper(lambda _: Ink.of(self.crop, self.text)).sample(height, rng)


def _packed(gray: Gray) -> Bytes:
    return np.asarray(cv2.imencode(".png", gray)[1], np.uint8)


def _unpacked(png: Bytes) -> Gray:
    return np.asarray(cv2.imdecode(png, cv2.IMREAD_GRAYSCALE), np.uint8)


@dataclass(frozen=True)
class ScannedLines:
    lines: Sequence[ScannedLine]

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        return rng.choice(self.lines).sample(height, rng)


def read_scans(found: Inputs, guide: str) -> Iterator[list[ScannedLine | Skip]]:
    """What each image gives. The model `guide` helps to find a transcript's lines on a page."""
    recognizer = cache(lambda: build_engine(load_models(guide)))
    named = {image: image for image in found.named}
    for image, labels in (found.transcripts | found.sheets | found.documents | named).items():
        try:
            if image in found.documents:
                yield list(_xml_lines_of(image, labels, recognizer()))
            elif image in named:
                text = Transcript(found.named[image], 0)
                yield list(_lines_of(list(pages_of(image)), str(image), text, recognizer()))
            elif image in found.sheets:
                yield list(_boxed_lines_of(image, read_boxes(labels), recognizer()))
            else:
                yield list(_transcribed_lines_of(image, labels, recognizer()))
        except InputError as error:
            yield [Skip.of(error, labels, image)]


def _xml_lines_of(image: Path, path: Path, guide: Engine) -> Iterator[ScannedLine | Skip]:
    for found in transcribed_lines(image, path):
        if isinstance(found, Skip):
            yield found
            continue
        given, _, crop = found[1]
        if line := _whole_line(crop, text := " ".join(visible(given.text).split())):
            yield _checked(str(path), given.number, text, line, crop, guide)
        else:
            yield Skip(str(path), given.number, f"{text!r} does not fit the ink in its polygon")


def _boxed_lines_of(
    image: Path, boxes: BoxFile, recognizer: Engine
) -> Iterator[ScannedLine | Skip]:
    pages = list(pages_of(image))
    for found in boxed_lines(boxes, [len(gray) for gray in pages]):
        if isinstance(found, Skip):
            yield found
            continue
        number, text, page, box = found
        gray, margin = pages[page], max(box.height // 8, 2)
        top, left = max(box.top - margin, 0), max(box.left - margin, 0)
        crop = gray[top : max(box.bottom + margin, 0), left : max(box.right + margin, 0)]
        if fault := entry_fault(BoxEntry.at(text, box, len(gray))._replace(whole_line=True), gray):
            yield Skip(boxes.source, number, f"{text!r} {fault}")
        elif line := _whole_line(np.ascontiguousarray(crop), text):
            frame = Frame(dx=left, dy=top).after(line.frame)
            line = replace(line, frame=frame)
            yield _checked(boxes.source, number, text, line, crop, recognizer)
        else:
            yield Skip(boxes.source, number, f"{text!r} does not fit the ink in its box")


def _transcribed_lines_of(image: Path, path: Path, guide: Engine) -> Iterator[ScannedLine | Skip]:
    if placed := placed_lines(path):
        for line, gray in cut_out(image, placed):
            yield from _lines_of([gray], str(path), Transcript(line.text, line.number), guide)
    else:
        transcript, zones = read_transcript(path), zones_beside(image, PageMode.SINGLE_BLOCK)
        yield from _lines_of(list(pages_of(image)), str(path), transcript, guide, zones)


def _lines_of(
    pages: Sequence[Gray],
    source: str,
    transcript: Transcript,
    guide: Engine,
    zones: Sequence[Box] = (),
) -> Iterator[ScannedLine | Skip]:
    symbols = transcript.symbols
    text = "".join(symbols[:-1])
    if len(pages) == 1 and LINE_BREAK not in text and (line := _whole_line(pages[0], text)):
        yield _checked(source, transcript.numbers[0], text, line, pages[0], guide)
        return
    pairing, placed = transcript.pair(pages, Settings(), (), zones, guide).trusted(), set()
    for _, found, places in pairing.lines:
        text = " ".join("".join(symbols[place] for place in sorted(places)).split())
        if _is_plausible(found.line, text):
            placed.update(places)
            yield ScannedLine.of(source, transcript.numbers[min(places)], text, found.line)
    yield from (Skip(source, part.line, part.cause) for part in unplaced_parts(pairing, placed))


def _checked(
    source: str, number: int, text: str, line: InkLine, crop: Gray, guide: Engine
) -> ScannedLine | Skip:
    (words,) = guide.read([TextLine.of(line)])
    if mismatch := line_mismatch(words, text):
        return Skip(source, number, Unplaced(number, text, mismatch.why).cause)
    # Tesseract turns light letters dark before its network sees them.
    return ScannedLine.of(source, number, text, line, ~crop if is_light_on_dark(crop) else crop)


def line_of(gray: Gray) -> InkLine | None:
    """What recognition finds in the image of one line."""
    lines = find_ink_lines(gray, PageMode.SINGLE_LINE, Settings())
    return lines[0] if lines and lines[0].ink.any() else None


def _whole_line(gray: Gray, text: str) -> InkLine | None:
    line = line_of(gray)
    return line if line and _is_plausible(line, text) else None


def _is_plausible(line: InkLine, text: str) -> bool:
    """Whether the line is about as long as its text."""
    height, width = (int(line.ink.any(axis=axis).sum()) for axis in (1, 0))
    count, (least, most) = len(text.replace(" ", "")), _PLAUSIBLE_WIDTHS
    size = max(height, line.x_height)
    return bool(count and width and least * (count - _SHORT) < width / size < most * (count + 1))
