"""The classic components of a model, checked against each other and joined."""

from dataclasses import dataclass

import numpy as np

from ocrtool.errors import ModelError
from ocrtool.formats import discriminant
from ocrtool.formats.committee import SECTION as COMMITTEE
from ocrtool.formats.committee import Committee, parse_committee
from ocrtool.formats.extras import parse_sections
from ocrtool.formats.inttemp import Templates, parse_inttemp
from ocrtool.formats.normproto import SizeGroups, parse_normproto
from ocrtool.formats.pffmtable import MISSING_CUTOFF, parse_pffmtable
from ocrtool.formats.scale import SECTION as SCALE
from ocrtool.formats.scale import parse_scale
from ocrtool.formats.shapetable import parse_shapetable
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import Unicharset, parse_unicharset
from ocrtool.support.arrays import Floats, Ints

_MOST_OUTPUTS = 1 << 22  # pairs of a config and a unichar; stock Chinese has 25,000


@dataclass(frozen=True, eq=False)
class ClassicModel:
    unicharset: Unicharset
    templates: Templates
    # Each pair of a class and a unichar that it stands for, in order of unichar.
    classes: Ints
    unichars: Ints
    cutoffs: Ints  # by class: how many features it expects
    size_groups: SizeGroups
    gaussians: discriminant.Gaussians | None
    committee: Committee = ()  # a model of handwriting has this instead
    scale: Floats | None = None  # if its samples shared one; see `formats/scale.py`


def load_classic_model(model: TrainedData) -> ClassicModel:
    unicharset = parse_unicharset(model.text("unicharset"), model.place("unicharset"))
    place = model.place("inttemp")
    templates = parse_inttemp(model["inttemp"], place, big_endian=model.big_endian)
    classes, unichars = _outputs(model, templates)
    if not len(classes):
        raise ModelError(f"{place}: has no templates")
    if unichars.max() >= len(unicharset):
        raise ModelError(f"{model.source}: its templates were made for another unicharset")
    sections = parse_sections(templates.trailer, place)
    section, several = sections.get(discriminant.SECTION), sections.get(COMMITTEE)
    return ClassicModel(
        unicharset,
        templates,
        classes,
        unichars,
        _cutoffs(model, unicharset, len(templates)),
        parse_normproto(model.text("normproto"), model.place("normproto")),
        discriminant.parse_discriminant(section, place, len(unicharset)) if section else None,
        parse_committee(several, place, len(unicharset)) if several else (),
        parse_scale(sections[SCALE], place, len(unicharset)) if SCALE in sections else None,
    )


def _outputs(model: TrainedData, templates: Templates) -> tuple[Ints, Ints]:
    classes = unichars = templates.config_classes
    if "shapetable" in model:
        place = model.place("shapetable")
        table = parse_shapetable(model["shapetable"], place, big_endian=model.big_endian)
        shapes = templates.config_shapes
        if not ((shapes >= 0) & (shapes < len(table))).all():
            raise ModelError(f"{place}: does not belong to these templates; run mftraining again")
        counts = np.diff(table.starts)[shapes]
        if counts.sum(dtype=np.int64) > _MOST_OUTPUTS:
            raise ModelError(f"{place}: damaged: its shapes hold too many unichars")
        entries = np.repeat(table.starts[shapes] - counts.cumsum() + counts, counts)
        classes = np.repeat(classes, counts)
        unichars = table.unichars[entries + np.arange(len(entries))]
    pairs = np.unique(unichars.astype(np.int64) * len(templates) + classes)
    return (pairs % len(templates)).astype(np.int32), (pairs // len(templates)).astype(np.int32)


def _cutoffs(model: TrainedData, unicharset: Unicharset, class_count: int) -> Ints:
    cutoffs = parse_pffmtable(
        model["pffmtable"],
        model.place("pffmtable"),
        with_shapetable="shapetable" in model,
        big_endian=model.big_endian,
    )
    known = cutoffs.classes
    if known is None:
        known = np.array([cutoffs.unichars.get(u.text, MISSING_CUTOFF) for u in unicharset])
    padding = np.full(class_count, MISSING_CUTOFF)
    return np.concatenate([known, padding])[:class_count].astype(np.int32)
