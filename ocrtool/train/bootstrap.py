"""Bootstrapping: an existing model labels images, and the glyphs that it is sure of are samples."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry, BoxFile
from ocrtool.formats.templates import holds_templates
from ocrtool.image.opening import open_pages
from ocrtool.models import Model
from ocrtool.page import Glyph
from ocrtool.settings import PageMode
from ocrtool.train.labels import named
from ocrtool.train.sampling import Harvest, Skip, cut_sheet, font_in_name
from ocrtool.train.sheets import pages_of
from ocrtool.train.templates import Specimen, specimens_in
from ocrtool.wording import counted

Note = Callable[[str], None]

# In points of confidence, which for templates are hundredths of the correlation.
_LEAST_CONFIDENCE = 70.0
_LEAST_LEAD = 2.0  # over the next reading


def label_images(models: Sequence[Model], images: Sequence[Path], note: Note) -> Harvest:
    """Each image is read as one block of lines, unless the model's config names another mode."""
    from ocrtool.reader import Pipeline  # slow to import

    first, *others = models
    if not images:
        raise InputError(f"there is no image without labels for {first.data.source} to label")
    if first.settings.page_mode == PageMode.AUTO:
        first = replace(first, settings=replace(first.settings, page_mode=PageMode.SINGLE_BLOCK))
    pipeline, harvest, seen = Pipeline([first, *others]), Harvest(), 0
    for image in images:
        entries = []
        for number, scan in enumerate(open_pages(image, str(image), pipeline.settings)):
            page = pipeline.read(scan)
            glyphs = [glyph for word in page.words for glyph in word.glyphs]
            entries += [BoxEntry.at(g.text, g.box, page.height, number) for g in glyphs if _sure(g)]
            seen += len(glyphs)
        if not entries:
            harvest.skips.append(Skip(str(image), 0, f"{first.name} is sure of nothing in it"))
        boxes = BoxFile(str(image), tuple(entries))
        harvest.add(cut_sheet(pages_of(image), boxes, font_in_name(image.stem)))
    note(f"{first.name} was sure of {len(harvest.cutouts):,} of {counted(seen, 'character')}")
    return harvest


def _sure(glyph: Glyph) -> bool:
    rival = max((other.confidence for other in glyph.alternatives), default=0.0)
    return glyph.confidence >= max(_LEAST_CONFIDENCE, rival + _LEAST_LEAD)


def borrowed(models: Sequence[Model], labels: set[str], note: Note) -> list[Specimen]:
    """The models' own templates for the classes that have no sample, so that none is lost."""
    specimens = [
        specimen
        for model in models
        if holds_templates(model.data)
        for specimen in specimens_in(model.data)
        if specimen.label not in labels
    ]
    if specimens:
        missing = named(sorted({specimen.label for specimen in specimens}))
        note(f"no sure sample of {missing} was found, so the old templates stand in")
    return specimens
