"""Shape clustering: which fonts draw a character so much alike that one config serves them all.

Different characters never share a shape, however alike they look. The matcher gives all the
unichars of a shape one score, so sharing could only lose what tells them apart.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ocrtool.engines.classic.features import FeatureSets, histograms
from ocrtool.formats.inttemp import Font
from ocrtool.formats.shapetable import Shape, ShapeTable
from ocrtool.formats.tr import Features, Sample
from ocrtool.formats.unicharset import Unicharset
from ocrtool.support.arrays import Floats
from ocrtool.train import clustering

# A squared distance between mean histograms: about that between two scans of one glyph.
_SAME_SHAPE = 0.05


@dataclass(frozen=True, eq=False)
class SampleSet:
    """Samples with the ids of their labels and fonts."""

    samples: Sequence[Sample]
    unicharset: Unicharset
    fonts: Sequence[Font]
    members: dict[int, dict[int, list[int]]]  # unichar id -> font id -> places in `samples`

    @staticmethod
    def of(samples: Sequence[Sample], unicharset: Unicharset, fonts: Iterable[Font]) -> "SampleSet":
        """`unicharset` has all the labels. A font that `fonts` lacks is added, without styles."""
        listed = list(fonts)
        font_ids = {font.name: index for index, font in enumerate(listed)}
        members: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for index, sample in enumerate(samples):
            if sample.font not in font_ids:
                font_ids[sample.font] = len(listed)
                listed.append(Font(sample.font))
            members[unicharset.ids[sample.label]][font_ids[sample.font]].append(index)
        ordered = {unichar: dict(sorted(members[unichar].items())) for unichar in sorted(members)}
        return SampleSet(samples, unicharset, listed, ordered)

    @property
    def features(self) -> list[Features]:
        return [sample.features for sample in self.samples]

    @property
    def unichars(self) -> list[int]:
        return [self.unicharset.ids[sample.label] for sample in self.samples]

    def histograms(self, places: Iterable[int]) -> Floats:
        return histograms(FeatureSets.join([self.samples[i].features.points for i in places]))

    def is_covered_by(self, shapes: ShapeTable) -> bool:
        """Whether `shapes` names exactly the pairs of unichar and font that have samples."""
        named = {(u, font) for shape in shapes for u, fonts in shape.items() for font in fonts}
        return named == {(u, font) for u, fonts in self.members.items() for font in fonts}


def cluster_shapes(samples: SampleSet) -> ShapeTable:
    shapes: list[Shape] = []
    for unichar, by_font in samples.members.items():
        fonts = list(by_font)
        clusters = [[0]]
        if len(fonts) > 1:
            centres = np.array([samples.histograms(by_font[font]).mean(axis=0) for font in fonts])
            clusters = clustering.merge(centres, _SAME_SHAPE, len(fonts))
        shapes += ({unichar: [fonts[index] for index in cluster]} for cluster in clusters)
    return ShapeTable.of(shapes)
