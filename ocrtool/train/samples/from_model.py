"""Bootstrapping: an existing model labels images, and the glyphs that it is sure of are samples."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrtool.engines.template.matcher import Matcher
from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry, BoxFile
from ocrtool.formats.templates import Bitmaps, holds_templates, load_templates
from ocrtool.image.opening import open_pages
from ocrtool.models import Model
from ocrtool.page import Glyph
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.settings import PageMode
from ocrtool.support.wording import counted
from ocrtool.train.samples.from_boxes import Cutout, Harvest, Skip, cut_sheet, font_in_name
from ocrtool.train.samples.sheets import pages_of

Note = Callable[[str], None]

# In points of confidence, which for templates are hundredths of the correlation.
_LEAST_CONFIDENCE = 55.0  # one letter in two like typefaces correlates by 0.6 to 0.8
_LEAST_LEAD = 2.0  # over the next reading
_NEAR_MISS = 12.0

_SAME_SHAPE = 0.88  # the correlation of two averages of one character
_MOST = 0.75
_FEWEST = 2  # glyphs that make a shape


class _Read(NamedTuple):
    cutout: Cutout
    weights: dict[str, float]  # of its readings

    def lead_over(self, text: str) -> float:
        return self.weights[self.cutout.label] - self.weights.get(text, 0.0)

    @property
    def is_sure(self) -> bool:
        rivals = self.weights.keys() - {self.cutout.label}
        return all(self.lead_over(rival) >= _LEAST_LEAD for rival in rivals)


def label_images(models: Sequence[Model], images: Sequence[Path], note: Note) -> Harvest:
    """Each image is read as one block of lines, unless the model's config names another mode."""
    first, *others = models
    if not images:
        raise InputError(f"there is no image without labels for {first.data.source} to label")
    if first.settings.page_mode == PageMode.AUTO:
        first = replace(first, settings=replace(first.settings, page_mode=PageMode.SINGLE_BLOCK))
    pipeline, harvest, seen = Pipeline([first, *others]), Harvest(), 0
    reads: list[_Read] = []
    for image in images:
        glyphs = dict(_glyphs(pipeline, image))
        seen += len(glyphs)
        entries = tuple(e for e, glyph in glyphs.items() if glyph.confidence >= _LEAST_CONFIDENCE)
        if not entries:
            harvest.skips.append(Skip(str(image), 0, f"{first.name} is sure of nothing in it"))
        cut = cut_sheet(pages_of(image), BoxFile(str(image), entries), font_in_name(image.stem))
        harvest.skips += cut.skips
        by_box = {entry[1:]: glyph for entry, glyph in glyphs.items()}
        for cutout in cut.cutouts:
            best, *rest = by_box[cutout.entry[1:]].candidates
            reads.append(_Read(cutout, {**dict(rest), cutout.label: best.confidence}))
    found = {read.cutout.label for read in reads}
    moved = _second_shapes(reads, note) if _uses_most_classes(first, found) else {}
    harvest.cutouts = [
        replace(cutout, entry=cutout.entry._replace(label=moved.get(cutout, cutout.label)))
        for cutout in (read.cutout for read in reads if read.is_sure or read.cutout in moved)
    ]
    note(f"{first.name} labelled {len(harvest.cutouts):,} of {counted(seen, 'character')}")
    return harvest


def _uses_most_classes(model: Model, found: set[str]) -> bool:
    """Only then is a class without samples a sign of misreading, and not just absent."""
    if not holds_templates(model.data):
        return False
    _, specimens = load_templates(model.data)
    return len(found) >= _MOST * len(np.unique(specimens.unichars))


def _glyphs(pipeline: Pipeline, image: Path) -> Iterator[tuple[BoxEntry, Glyph]]:
    for number, scan in enumerate(open_pages(image, str(image), pipeline.settings)):
        page = pipeline.read(scan)
        for glyph in (glyph for word in page.words for glyph in word.glyphs):
            yield BoxEntry.at(glyph.text, glyph.box, page.height, number), glyph


def _second_shapes(reads: Sequence[_Read], note: Note) -> dict[Cutout, str]:
    """New labels for glyphs that the model takes, every time, for a character like theirs.

    In one typeface a character has one shape. If the `F`s come in two, and one was nearly read as
    `P`, of which there is no sure sample, then those are the `P`s.
    """
    by_label = defaultdict(list)
    for read in reads:
        by_label[read.cutout.label].append(read)
    claimed = {read.cutout.label for read in reads if read.is_sure}
    misses = Counter(
        (read.cutout.label, text)
        for read in reads
        for text in read.weights
        if text not in claimed and 0 < read.lead_over(text) < _NEAR_MISS
    )
    moved: dict[Cutout, str] = {}
    for (label, wanted), _ in misses.most_common():
        group = [read for read in by_label[label] if read.cutout not in moved]
        if wanted not in claimed and (found := _other_shape(group, wanted)):
            moved |= dict.fromkeys(found, wanted)
            claimed.add(wanted)
            note(f"{len(found):,} of the glyphs read as {label!r} are taken for {wanted!r}")
    return moved


def _other_shape(group: Sequence[_Read], wanted: str) -> list[Cutout]:
    """Those that lean to `wanted`, if they are of another shape than the rest."""
    if len(group) < 2 * _FEWEST:
        return []
    inks, leads = [r.cutout.ink for r in group], np.array([r.lead_over(wanted) for r in group])
    samples, rest = Bitmaps.of(inks), leads > np.median(leads)
    for _ in range(3):  # k-means, with correlation
        if not _FEWEST <= rest.sum() <= len(rest) - _FEWEST:
            return []
        matcher = Matcher(samples, rest.astype(np.int32), "averages")
        rest = matcher.scores(inks).argmax(axis=1).astype(bool)
    one, other = matcher.planes[:, 0].astype(float)
    alike = (one * other).sum() ** 2 >= _SAME_SHAPE * one.sum() * other.sum()
    if alike or rest.all() or not rest.any():
        return []
    if np.median(leads[~rest]) >= min(_NEAR_MISS, np.median(leads[rest]) / 2):
        return []
    return [read.cutout for read, stays in zip(group, rest, strict=True) if not stays]
