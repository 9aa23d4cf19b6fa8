"""Every kind of training input -> labelled glyphs."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ocrtool.formats.box import BoxFile
from ocrtool.image.inputs import zones_beside
from ocrtool.models import load_models
from ocrtool.settings import PageMode, Settings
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

_TRANSCRIPTS_AT_ONCE = 20_000  # characters; their lines teach each other, and stay in memory


def gather(
    inputs: Inputs,
    faces: Sequence[Face],
    text: str | None,
    guide: str,
    note: Callable[[str], None],
) -> Iterator[Harvest]:
    """One harvest for each sheet, transcript, glyph set and font.

    `guide` names the model that helps to find the transcripts' lines, if it knows the script.
    """
    for image, boxes in inputs.sheets.items():
        yield cut_sheet(pages_of(image), read_boxes(boxes), font_in_name(image.stem))
    if inputs.transcripts:
        yield from _from_transcripts(inputs.transcripts, guide)
    for folder, images in inputs.glyph_sets.items():
        yield glyph_samples(images, "_".join(folder.resolve().name.split()) or UNKNOWN_FONT)
    for face in faces:
        yield font_samples(face, text, note)


def _from_transcripts(transcripts: dict[Path, Path], guide: str) -> Iterator[Harvest]:
    from ocrtool.engines.loading import build_engine  # slow to import, like the next
    from ocrtool.train.align.transcripts import Pairing, align, read_transcript

    recognizer = build_engine(load_models(guide))
    batch: dict[Path, Pairing] = {}
    for count, (image, path) in enumerate(transcripts.items(), 1):
        zones = zones_beside(image, PageMode.SINGLE_BLOCK)
        transcript = read_transcript(path)
        batch[image] = transcript.pair(list(pages_of(image)), Settings(), (), zones, recognizer)
        waiting = sum(len(pairing.symbols) for pairing in batch.values())
        if waiting < _TRANSCRIPTS_AT_ONCE and count < len(transcripts):
            continue
        for done, alignment in zip(batch, align(list(batch.values())), strict=True):
            source = str(transcripts[done])
            boxes = BoxFile(source, tuple(alignment.entries))
            harvest = cut_sheet(pages_of(done), boxes, font_in_name(done.stem))
            harvest.skips += (Skip(source, part.line, part.cause) for part in alignment.unplaced)
            yield harvest
        batch.clear()
