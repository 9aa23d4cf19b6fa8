"""Samples -> the components of a classic model. The commands and `ocrtool train` share this."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ocrtool.formats import committee, discriminant, scale
from ocrtool.formats.extras import Section, format_sections
from ocrtool.formats.inttemp import Font, Templates, format_inttemp
from ocrtool.formats.normproto import format_normproto
from ocrtool.formats.pffmtable import format_pffmtable
from ocrtool.formats.shapetable import ShapeTable, format_shapetable
from ocrtool.formats.tr import Sample
from ocrtool.formats.traineddata import Components
from ocrtool.formats.unicharset import Unicharset, format_unicharset
from ocrtool.train import DEFAULT_MAX_CONFIGS
from ocrtool.train.classic.committee import is_handwritten, train_committee
from ocrtool.train.classic.discriminant import train_discriminant
from ocrtool.train.classic.font_clusters import SampleSet, cluster_shapes
from ocrtool.train.classic.normproto import train_sizes
from ocrtool.train.classic.scale import train_scale
from ocrtool.train.classic.variants import cutoffs_of, train_templates
from ocrtool.train.text.unicharset import build_unicharset, extents_of


def train_classic(
    samples: Sequence[Sample],
    fonts: Iterable[Font] = (),
    max_configs: int = DEFAULT_MAX_CONFIGS,
    *,
    plain: bool = False,
) -> Components:
    """The whole chain from `unicharset_extract` to `cntraining`, without its files.

    A `plain` model has only what Tesseract reads: no discriminant, committee or scale.
    """
    unicharset = build_unicharset((sample.label for sample in samples), extents_of(samples))
    labelled = SampleSet.of(samples, unicharset, fonts)
    return {
        "unicharset": format_unicharset(unicharset).encode(),
        **template_components(labelled, cluster_shapes(labelled), max_configs, plain=plain),
        "normproto": format_normproto(train_sizes(samples)).encode(),
    }


def template_components(
    labelled: SampleSet, shapes: ShapeTable | None, max_configs: int, *, plain: bool = False
) -> Components:
    """What `mftraining` writes."""
    templates, shapes = train_templates(labelled, shapes, max_configs)
    if plain:
        sections = {}
    elif is_handwritten(labelled):
        members = train_committee(labelled.features, labelled.unichars)
        sections = {committee.SECTION: committee.format_committee(members)}
    else:
        gaussians = train_discriminant(labelled.features, labelled.unichars)
        sections = {discriminant.SECTION: discriminant.format_discriminant(gaussians)}
    if not plain and (sizes := train_scale(labelled)) is not None:
        sections[scale.SECTION] = scale.format_scale(sizes)
    return format_templates(templates, shapes, labelled.unicharset, sections)


def format_templates(
    templates: Templates, shapes: ShapeTable, unicharset: Unicharset, sections: dict[str, Section]
) -> Components:
    return {
        "inttemp": format_inttemp(replace(templates, trailer=format_sections(sections))),
        "pffmtable": format_pffmtable(cutoffs_of(templates, shapes, unicharset)),
        "shapetable": format_shapetable(shapes),
    }
