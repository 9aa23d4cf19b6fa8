"""Adding fonts and characters to a classic model whose samples are not at hand."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ocrtool.engines.classic.model import load_classic_model
from ocrtool.errors import ModelError
from ocrtool.formats import committee, discriminant, scale
from ocrtool.formats.config import format_config, parse_config
from ocrtool.formats.dawg import format_dawg, parse_dawg
from ocrtool.formats.extras import parse_sections
from ocrtool.formats.inttemp import Font, Templates
from ocrtool.formats.normproto import SizeGroups, format_normproto
from ocrtool.formats.shapetable import ShapeTable, parse_shapetable
from ocrtool.formats.syllables import holds_syllables
from ocrtool.formats.tr import Sample
from ocrtool.formats.traineddata import Components, TrainedData
from ocrtool.formats.unicharset import format_unicharset
from ocrtool.support.arrays import Ints, starts_of
from ocrtool.train.classic.committee import extend_committee
from ocrtool.train.classic.components import format_templates
from ocrtool.train.classic.discriminant import extend_discriminant
from ocrtool.train.classic.font_clusters import SampleSet, cluster_shapes
from ocrtool.train.classic.inttemp import check_class_count, pack_levels, unpack_levels
from ocrtool.train.classic.normproto import train_sizes
from ocrtool.train.classic.scale import train_scale
from ocrtool.train.classic.variants import train_templates
from ocrtool.train.text.unicharset import build_unicharset, extents_of


class Base:
    """A model to add to. Its ids, templates and word graphs stay as they are."""

    def __init__(self, data: TrainedData) -> None:
        if "inttemp" not in data:
            raise ModelError(
                f"{data.source}: holds no classic engine to add to; "
                "Tesseract's models that do are in its 'tessdata' repository"
            )
        if holds_syllables(data):
            raise ModelError(
                f"{data.source}: is a model of syllables, which cannot be added to; "
                "add the font or the symbols to its sources, and train with --langdata again"
            )
        self.data = data
        self.model = load_classic_model(data)
        self._templates, self._shapes = self._with_shapes(self.model.templates)

    def _with_shapes(self, templates: Templates) -> tuple[Templates, ShapeTable]:
        data = self.data
        if "shapetable" in data:
            place = data.place("shapetable")
            return templates, parse_shapetable(
                data["shapetable"], place, big_endian=data.big_endian
            )
        # Without a shapetable, a class is a unichar and its configs name fonts.
        fonts = np.maximum(templates.config_shapes, 0).tolist()
        pairs = zip(templates.config_classes.tolist(), fonts, strict=True)
        numbered = replace(templates, config_shapes=np.arange(len(fonts), dtype=np.int32))
        return numbered, ShapeTable.of({unichar: [font]} for unichar, font in pairs)

    def extended(
        self, samples: Sequence[Sample], fonts: Iterable[Font], max_configs: int
    ) -> Components:
        model = self.model
        labels = (sample.label for sample in samples)
        unicharset = build_unicharset(labels, extents_of(samples), model.unicharset)
        known = model.templates.fonts or (Font("Base"),)
        fresh = [font for font in fonts if all(font.name != old.name for old in known)]
        labelled = SampleSet.of(samples, unicharset, [*known, *fresh])
        templates, shapes = train_templates(labelled, cluster_shapes(labelled), max_configs)
        templates = replace(templates, config_shapes=templates.config_shapes + len(self._shapes))
        sections = parse_sections(model.templates.trailer, self.data.place("inttemp"))
        if model.gaussians:
            gaussians = extend_discriminant(model.gaussians, labelled.features, labelled.unichars)
            sections[discriminant.SECTION] = discriminant.format_discriminant(gaussians)
        if model.committee:
            members = extend_committee(model.committee, labelled.features, labelled.unichars)
            sections[committee.SECTION] = committee.format_committee(members)
        sections.pop(scale.SECTION, None)
        if model.scale is not None and (added := train_scale(labelled)) is not None:
            known_sizes = np.flatnonzero(model.scale[:, 1])
            added[known_sizes] = model.scale[known_sizes]
            sections[scale.SECTION] = scale.format_scale(added)
        joined = _joined(self._templates, templates, len(unicharset))
        sizes = _joined_sizes(model.size_groups, train_sizes(samples))
        return {
            **self._carried(len(unicharset)),
            "unicharset": format_unicharset(unicharset).encode(),
            **format_templates(
                joined, ShapeTable.of([*self._shapes, *shapes]), unicharset, sections
            ),
            "normproto": format_normproto(sizes).encode(),
        }

    def _carried(self, unichar_count: int) -> Components:
        """The other components. A network would be preferred to the templates, so it goes."""
        data, carried = self.data, {}
        for name, part in data.components.items():
            if name.startswith(("lstm", "cube")) or name == "version":
                continue
            if name.endswith("-dawg"):
                graph = parse_dawg(part, data.place(name), big_endian=data.big_endian)
                part = format_dawg(graph._replace(unichar_count=unichar_count))
            elif name == "config":
                variables = parse_config(data.text(name))
                variables.pop("tessedit_ocr_engine_mode", None)
                part = format_config(variables).encode()
            carried[name] = bytes(part)
        return carried


def _joined(old: Templates, new: Templates, least: int) -> Templates:
    """The old classes, then the new ones that are in use; at least `least` in all."""
    used = np.diff(new.config_starts) > 0
    spare = max(least - len(old) - int(used.sum()), 0)
    kept = np.flatnonzero(used | (np.cumsum(~used) <= spare))
    check_class_count(len(old) + len(kept))

    def starts(first: Ints, second: Ints) -> Ints:
        return starts_of(np.concatenate([np.diff(first), np.diff(second)[kept]]))

    levels = unpack_levels(new)
    stacked = (
        "proto_pruners", "a", "b", "c", "angles", "lengths", "configs",
        "config_lengths", "config_shapes",
    )  # fmt: skip
    return Templates(
        class_pruners=pack_levels([*unpack_levels(old), *(levels[index] for index in kept)]),
        proto_counts=np.concatenate([old.proto_counts, new.proto_counts[kept]]),
        set_starts=starts(old.set_starts, new.set_starts),
        config_starts=starts(old.config_starts, new.config_starts),
        fonts=new.fonts,
        trailer=old.trailer,
        **{name: np.concatenate([getattr(old, name), getattr(new, name)]) for name in stacked},
    )


def _joined_sizes(old: SizeGroups, new: SizeGroups) -> SizeGroups:
    unichars = (*old.unichars, *new.unichars)
    order = sorted(range(len(unichars)), key=unichars.__getitem__)
    return SizeGroups(
        tuple(unichars[row] for row in order),
        np.concatenate([old.sample_counts, new.sample_counts])[order],
        np.concatenate([old.means, new.means])[order],
        np.concatenate([old.variances, new.variances])[order],
    )
