"""Labelled glyphs -> the components of a template model."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrtool.engines.template.canvas import resized
from ocrtool.engines.template.engine import TemplateEngine
from ocrtool.engines.template.line import fitted
from ocrtool.formats import extras
from ocrtool.formats.templates import (
    LONGEST_SIDE,
    MOST_X_HEIGHTS,
    MOST_ZOOM,
    SECTION,
    Bitmaps,
    Specimens,
    format_templates,
    holds_templates,
    load_templates,
)
from ocrtool.formats.traineddata import Components, TrainedData
from ocrtool.formats.unicharset import format_unicharset
from ocrtool.settings import Settings
from ocrtool.support.arrays import Ink
from ocrtool.train.report import Suspect
from ocrtool.train.samples.from_boxes import Cutout, place
from ocrtool.train.template.outliers import Averages
from ocrtool.train.text.labels import named
from ocrtool.train.text.unicharset import build_unicharset

# In x-heights.
_USUAL_BEARING = 0.07
_WIDEST_GAP = 1.2  # glyphs that usually stand farther apart say nothing about set-widths
_WIDEST_DEPARTURE = 0.7  # from the usual gap, as beside a `1` in fixed pitch

_FEWEST_GAPS = 3


class Specimen(NamedTuple):
    """One row of `Specimens`."""

    label: str
    ink: Ink
    baseline: float
    x_height: float
    zoom: float
    left: float
    right: float


def specimens_in(model: TrainedData) -> list[Specimen]:
    unicharset, s = load_templates(model)
    labels = [unicharset[unichar].text for unichar in s.unichars.tolist()]
    measures = (values.tolist() for values in (s.baselines, s.x_heights, s.zooms, *s.bearings))
    return list(map(Specimen, labels, s.bitmaps.inks(), *measures))


def borrowed(
    models: Sequence[TrainedData], labels: set[str], note: Callable[[str], None]
) -> list[Specimen]:
    """The models' own templates for the classes that have no sample, so that none is lost."""
    specimens = [
        specimen
        for model in models
        if holds_templates(model)
        for specimen in specimens_in(model)
        if specimen.label not in labels
    ]
    if specimens:
        missing = named(sorted({specimen.label for specimen in specimens}))
        note(f"no sure sample of {missing} was found, so the old templates stand in")
    return specimens


class TemplateTrainer:
    """A `Trainer`. Of the `scanned` samples, it leaves out those that look wrongly labelled."""

    def __init__(
        self,
        cutouts: Sequence[Cutout],
        scanned: Sequence[bool],
        base: Sequence[Specimen],
        most: int,
    ) -> None:
        bearings = _bearings(cutouts) if any(scanned) else _assumed_bearings(cutouts)
        self._specimens = [_specimen(cutout, bearings[cutout.label]) for cutout in cutouts]
        self._base, self._most = base, most
        self.removed: list[Suspect] = []
        self.picture = b""  # of what was removed, as a PNG
        self._unfit: set[int] = set()
        if any(scanned):
            self._remove_outliers(cutouts, scanned)

    def _remove_outliers(self, cutouts: Sequence[Cutout], scanned: Sequence[bool]) -> None:
        labels, classes = np.unique([cutout.label for cutout in cutouts], return_inverse=True)
        sizes = np.array([len(s.ink) / s.x_height for s in self._specimens], np.float32)
        averages = Averages([s.ink for s in self._specimens], classes.astype(np.int32), sizes)
        averages.outliers = [outlier for outlier in averages.outliers if scanned[outlier.sample]]
        for outlier in averages.outliers:
            cutout = cutouts[outlier.sample]
            likely = str(labels[outlier.likely]) if outlier.likely_score > outlier.score else ""
            self.removed.append(Suspect(cutout.source, cutout.entry.line, cutout.label, likely))
            self._unfit.add(outlier.sample)
        if self.removed:
            names = [place(ascii(Path(s.source).name)[1:-1], s.line) for s in self.removed]
            self.picture = averages.picture(names)

    def train(self, places: Sequence[int]) -> Components:
        fit = [self._specimens[index] for index in places if index not in self._unfit]
        chosen = [*self._base, *_thinned(fit, self._most)]
        unicharset = build_unicharset((s.label for s in chosen), ())
        measures = np.array([s[2:] for s in chosen], np.float32).T
        specimens = Specimens(
            Bitmaps.of([s.ink for s in chosen]),
            np.array([unicharset.ids[s.label] for s in chosen], np.int32),
            baselines=measures[0],
            x_heights=measures[1],
            zooms=measures[2],
            bearings=measures[3:],
        )
        return {
            "unicharset": format_unicharset(unicharset).encode(),
            extras.COMPONENT: extras.format_sections({SECTION: format_templates(specimens)}),
        }

    def read(self, model: Components, places: Sequence[int]) -> list[str]:
        engine = TemplateEngine(TrainedData(model), Settings())
        glyphs = [self._specimens[index] for index in places]
        sizes = np.array([(len(s.ink), s.baseline - len(s.ink) / 2) for s in glyphs], np.float32)
        sizes /= np.array([[s.x_height] for s in glyphs], np.float32)
        scores = engine.matcher.scores([s.ink for s in glyphs])
        best = fitted(scores, engine.face, *sizes.T).argmax(axis=1)
        return [engine.texts[index] for index in best.tolist()]


def _specimen(cutout: Cutout, bearings: Sequence[float]) -> Specimen:
    """Held to the ranges of the format."""
    scale = min((LONGEST_SIDE - 1) / max(cutout.ink.shape), 1.0)
    ink = resized(cutout.ink, scale) if scale < 1 else cutout.ink
    baseline = float(np.clip(cutout.baseline * scale, -8 * LONGEST_SIDE, 8 * LONGEST_SIDE))
    least = max(*ink.shape, abs(baseline)) / (MOST_X_HEIGHTS - 1)
    x_height = float(np.clip(cutout.x_height * scale, least, LONGEST_SIDE * MOST_X_HEIGHTS))
    zoom = max(cutout.zoom * scale, 1 / MOST_ZOOM)
    return Specimen(cutout.label, ink, baseline, x_height, zoom, *bearings)


def _thinned(specimens: Sequence[Specimen], most: int) -> list[Specimen]:
    """At most `most` of each class, evenly spread over those that differ."""
    distinct: dict[str, dict[tuple[bytes, int], Specimen]] = defaultdict(dict)
    for s in specimens:
        distinct[s.label].setdefault((s.ink.tobytes(), len(s.ink)), s)
    groups = [list(group.values()) for group in distinct.values()]
    return [
        group[step * len(group) // count]
        for group in groups
        for count in [min(most, len(group))]
        for step in range(count)
    ]


def _bearings(cutouts: Sequence[Cutout]) -> dict[str, list[float]]:
    """Each class's left and right bearing: its share of the gaps between the glyphs of a word."""
    ids = {label: index for index, label in enumerate({c.label: None for c in cutouts})}
    pairs = [(a, b) for a, b in pairwise(cutouts) if _are_neighbours(a, b)]
    gaps = np.array([(b.entry.left - a.entry.right) * a.zoom / a.x_height for a, b in pairs])
    usual = float(np.percentile(gaps, 35)) if pairs else np.inf
    bearings = np.zeros((2, len(ids)))
    if not abs(usual) <= _WIDEST_GAP:
        return _assumed_bearings(cutouts)
    sides = np.array([(ids[b.label], ids[a.label]) for a, b in pairs]).T
    for side in (0, 1, 0, 1):
        rests = gaps - usual - bearings[1 - side, sides[1 - side]]
        for index in np.unique(sides[side]).tolist():
            own = np.sort(rests[(sides[side] == index) & (np.abs(rests) < _WIDEST_DEPARTURE)])
            # Spaces only ever widen a gap, so a low one is the truest.
            bearings[side, index] = own[len(own) // 3] if len(own) >= _FEWEST_GAPS else 0
    return dict(zip(ids, (bearings.T + usual / 2).tolist(), strict=True))


def _assumed_bearings(cutouts: Sequence[Cutout]) -> dict[str, list[float]]:
    """For sheets that are spaced out, as those drawn from fonts are. Digits share one set-width."""
    widths = {c.label: c.ink.shape[1] / c.x_height for c in cutouts}
    digits = {label: width for label, width in widths.items() if label.isdecimal()}
    cell = float(np.median(list(digits.values()) or [0]))
    spare = {label: max(cell - width, 0) / 2 for label, width in digits.items()}
    return {label: [_USUAL_BEARING + spare.get(label, 0)] * 2 for label in widths}


def _are_neighbours(a: Cutout, b: Cutout) -> bool:
    first, second = a.entry, b.entry
    level = first.bottom < second.top and second.bottom < first.top
    return (a.source, first.page) == (b.source, second.page) and level and first.left < second.left
