"""The work of `mftraining`: samples -> variants of each character -> classes of configs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ocrtool.formats.inttemp import MAX_CONFIGS, MAX_PROTOS, Templates
from ocrtool.formats.pffmtable import Cutoffs
from ocrtool.formats.shapetable import Shape, ShapeTable
from ocrtool.formats.unicharset import Unicharset
from ocrtool.support.arrays import Flags, Floats
from ocrtool.train import DEFAULT_MAX_CONFIGS, clustering
from ocrtool.train.classic import prototypes
from ocrtool.train.classic.font_clusters import SampleSet
from ocrtool.train.classic.inttemp import ProtoClass, pack_templates

# The scatter of histograms that one config can stand for. Clean print stays below it; worn print,
# a second form of a letter, and handwriting exceed it.
_ONE_VARIANT = 0.06
# The summed scatter that pays for another config. A few noisy samples are better averaged.
_WORTH_A_CONFIG = 0.8
_ENOUGH_SAMPLES = 64  # more no longer move the protos of a config


@dataclass(frozen=True, eq=False)
class _Config:
    sides: Floats
    centre: Floats  # its samples' mean histogram
    fonts: tuple[int, ...]


def train_templates(
    samples: SampleSet, shapes: ShapeTable | None, max_configs: int = DEFAULT_MAX_CONFIGS
) -> tuple[Templates, ShapeTable]:
    """`shapes` covers the samples and says which fonts to pool; without it, none are pooled.

    Class i belongs to unichar i. A unichar that needs more room gets further classes at the end.
    """
    pools = _font_pools(samples, shapes)
    classes = [ProtoClass()] * len(samples.unicharset)
    shape_ids: dict[tuple[int, tuple[int, ...]], int] = {}
    for unichar in samples.members:
        configs = _configs(samples, unichar, pools[unichar], max_configs)
        own = [
            ProtoClass(
                prototypes.protos_of(sides),
                uses,
                [shape_ids.setdefault((unichar, c.fonts), len(shape_ids)) for c in members],
            )
            for members, sides, uses in _classes(configs)
        ]
        classes[unichar] = own[0]
        classes += own[1:]
    table = ShapeTable.of({unichar: fonts} for unichar, fonts in shape_ids)
    return pack_templates(classes, samples.fonts), table


def _font_pools(samples: SampleSet, shapes: ShapeTable | None) -> dict[int, list[Sequence[int]]]:
    """Each unichar's groups of fonts. Unichars that share a shape are taken apart again."""
    flat: Iterable[Shape] = ({u: [font]} for u, fonts in samples.members.items() for font in fonts)
    pools = defaultdict(list)
    for shape in flat if shapes is None else shapes:
        for unichar, fonts in shape.items():
            if fonts:
                pools[unichar].append(fonts)
    return pools


def _configs(
    samples: SampleSet, unichar: int, pools: Sequence[Sequence[int]], most: int
) -> list[_Config]:
    by_font = samples.members[unichar]
    places = [place for places in by_font.values() for place in places]
    font_of = np.repeat(list(by_font), [len(places) for places in by_font.values()])
    rows = samples.histograms(places)
    groups = [np.flatnonzero(np.isin(font_of, fonts)) for fonts in pools]
    if len(groups) > most:
        clusters = clustering.merge(np.array([rows[g].mean(axis=0) for g in groups]), 0, most)
        groups = [np.concatenate([groups[index] for index in cluster]) for cluster in clusters]
    configs = []
    for variant in clustering.split(rows, groups, loosest_variant, most):
        nearest = variant[clustering.by_typicality(rows[variant])[:_ENOUGH_SAMPLES]]
        micro = [samples.samples[places[row]].features.micro for row in nearest.tolist()]
        sides = prototypes.cluster_sides(micro, MAX_PROTOS)
        fonts = tuple(sorted(set(font_of[variant].tolist())))
        configs.append(_Config(sides, rows[variant].mean(axis=0), fonts))
    return configs


def loosest_variant(count: int) -> float:
    return max(_ONE_VARIANT, _WORTH_A_CONFIG / max(count, 4))


def _classes(
    configs: Sequence[_Config], largest: int = MAX_CONFIGS
) -> Iterator[tuple[Sequence[_Config], Floats, Flags]]:
    """Like configs go into one class, where they share protos and keep its pruner selective."""
    for part in clustering.partition(np.array([config.centre for config in configs]), largest):
        members = [configs[index] for index in part]
        sides, uses = prototypes.share_sides([config.sides for config in members])
        if len(sides) <= MAX_PROTOS:
            yield members, sides, uses
        else:
            yield from _classes(members, -(-len(members) // (1 + len(sides) // MAX_PROTOS)))


def cutoffs_of(templates: Templates, shapes: ShapeTable, unicharset: Unicharset) -> Cutoffs:
    """The largest config length of each class and of each unichar."""
    of_classes = np.zeros(len(templates), np.int32)
    np.maximum.at(of_classes, templates.config_classes, templates.config_lengths)
    of_shapes = np.zeros(len(shapes), np.int32)
    np.maximum.at(of_shapes, templates.config_shapes, templates.config_lengths)
    of_unichars = np.zeros(len(unicharset), np.int32)
    np.maximum.at(of_unichars, shapes.unichars, np.repeat(of_shapes, np.diff(shapes.starts)))
    return Cutoffs(of_classes, dict(zip(unicharset.ids, of_unichars.tolist(), strict=True)))
