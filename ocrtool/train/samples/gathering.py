"""Every kind of training input -> labelled glyphs."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ocrtool.formats.box import BoxFile
from ocrtool.image.inputs import zones_beside
from ocrtool.models import load_models
from ocrtool.page import Box
from ocrtool.settings import PageMode, Settings
from ocrtool.support.arrays import Gray
from ocrtool.train.render.fonts import Face
from ocrtool.train.samples.from_boxes import (
    UNKNOWN_FONT,
    Harvest,
    Skip,
    cut_sheet,
    font_in_name,
    read_boxes,
)
from ocrtool.train.samples.from_fonts import font_samples
from ocrtool.train.samples.from_glyphs import glyph_samples
from ocrtool.train.samples.inputs import Inputs
from ocrtool.train.samples.sheets import pages_of
from ocrtool.train.samples.unfinished import cut_out, placed_lines
from ocrtool.train.samples.xml_truth import transcribed_lines

if TYPE_CHECKING:
    from ocrtool.train.align.transcripts import Pairing, Transcript

_TRANSCRIPTS_AT_ONCE = 20_000  # characters; their lines teach each other, and stay in memory
_PIXELS_AT_ONCE = 300_000_000


def gather(
    inputs: Inputs,
    faces: Sequence[Face],
    text: str | None,
    guide: str,
    note: Callable[[str], None],
) -> Iterator[Harvest]:
    """One harvest for each sheet, transcript, line of an XML file, glyph set and font.

    `guide` names the model that helps to find the transcripts' lines, if it knows the script.
    """
    for image, boxes in inputs.sheets.items():
        yield cut_sheet(pages_of(image), read_boxes(boxes), font_in_name(image.stem))
    if inputs.transcripts or inputs.named or inputs.documents:
        yield from _from_transcripts(inputs, guide)
    for folder, images in inputs.glyph_sets.items():
        yield glyph_samples(images, "_".join(folder.resolve().name.split()) or UNKNOWN_FONT)
    for face in faces:
        yield font_samples(face, text, note)


class _Text(NamedTuple):
    """A transcript and the pages that show it."""

    source: Path
    image: Path
    transcript: "Transcript"
    pages: Sequence[Gray]
    zones: Sequence[Box] = ()
    modes: Sequence[PageMode] = ()


def _texts(inputs: Inputs) -> Iterator[_Text | Skip]:
    from ocrtool.train.align.transcripts import Transcript, read_transcript  # slow to import

    for image, path in inputs.transcripts.items():
        if placed := placed_lines(path):
            for own, gray in cut_out(image, placed):
                yield _Text(path, image, Transcript(own.text, own.number), [gray])
        else:
            zones = zones_beside(image, PageMode.SINGLE_BLOCK)
            yield _Text(path, image, read_transcript(path), list(pages_of(image)), zones)
    for image, text in inputs.named.items():
        yield _Text(image, image, Transcript(text, 0), list(pages_of(image)))
    for image, path in inputs.documents.items():
        for found in transcribed_lines(image, path):
            if isinstance(found, Skip):
                yield found
            else:
                line, _, gray = found[1]
                transcript = Transcript(line.text, line.number)
                yield _Text(path, image, transcript, [gray], modes=[PageMode.SINGLE_LINE])


def _from_transcripts(inputs: Inputs, guide: str) -> Iterator[Harvest]:
    from ocrtool.engines.loading import build_engine  # slow to import

    recognizer = build_engine(load_models(guide))
    batch: list[tuple[_Text, Pairing]] = []
    symbols = pixels = 0
    for text in _texts(inputs):
        if isinstance(text, Skip):
            yield Harvest(skips=[text])
            continue
        pairing = text.transcript.pair(text.pages, Settings(), text.modes, text.zones, recognizer)
        batch.append((text, pairing))
        symbols, pixels = symbols + len(pairing.symbols), pixels + sum(p.size for p in text.pages)
        if symbols >= _TRANSCRIPTS_AT_ONCE or pixels >= _PIXELS_AT_ONCE:
            yield from _aligned(batch)
            batch, symbols, pixels = [], 0, 0
    yield from _aligned(batch) if batch else ()


def _aligned(batch: Sequence[tuple[_Text, "Pairing"]]) -> Iterator[Harvest]:
    from ocrtool.train.align.transcripts import align  # slow to import

    texts, pairings = zip(*batch, strict=True)
    for text, alignment in zip(texts, align(pairings), strict=True):
        boxes = BoxFile(str(text.source), tuple(alignment.entries))
        harvest = cut_sheet(text.pages, boxes, font_in_name(text.image.stem))
        harvest.skips += (Skip(boxes.source, part.line, part.cause) for part in alignment.unplaced)
        harvest.texts.append("".join(text.transcript.symbols))
        yield harvest
