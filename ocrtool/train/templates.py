"""Labelled glyphs -> the components of a template model."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrtool.arrays import Ink
from ocrtool.formats import extras
from ocrtool.formats.templates import (
    LONGEST_SIDE,
    MOST_X_HEIGHTS,
    MOST_ZOOM,
    SECTION,
    Bitmaps,
    Specimens,
    format_templates,
    load_templates,
)
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import format_unicharset
from ocrtool.settings import Settings
from ocrtool.template.canvas import resized
from ocrtool.template.line import fitted
from ocrtool.template.recognizer import TemplateRecognizer
from ocrtool.train.alphabet import build_unicharset
from ocrtool.train.classic import Components
from ocrtool.train.outliers import Averages
from ocrtool.train.report import Suspect
from ocrtool.train.sampling import Cutout, place

# In x-heights.
_USUAL_BEARING = 0.07
_WIDEST_BEARING = 0.15  # for the median class; a sheet with more is spaced out for training
_LEAST_SPACE = 0.25  # beyond the usual gap


class Specimen(NamedTuple):
    """One row of `Specimens`."""

    label: str
    ink: Ink
    baseline: float
    x_height: float
    zoom: float
    bearing: float


def specimens_in(model: TrainedData) -> list[Specimen]:
    unicharset, s = load_templates(model)
    labels = [unicharset[unichar].text for unichar in s.unichars.tolist()]
    measures = (values.tolist() for values in (s.baselines, s.x_heights, s.zooms, s.bearings))
    return list(map(Specimen, labels, s.bitmaps.inks(), *measures))


class TemplateTrainer:
    """A `Trainer`. Of the `scanned` samples, it leaves out those that look wrongly labelled."""

    def __init__(
        self,
        cutouts: Sequence[Cutout],
        scanned: Sequence[bool],
        base: Sequence[Specimen],
        most: int,
    ) -> None:
        bearings = _bearings(cutouts)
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
        specimens = Specimens(
            Bitmaps.of([s.ink for s in chosen]),
            np.array([unicharset.ids[s.label] for s in chosen], np.int32),
            *np.array([s[2:] for s in chosen], np.float32).T,
        )
        return {
            "unicharset": format_unicharset(unicharset).encode(),
            extras.COMPONENT: extras.format_sections({SECTION: format_templates(specimens)}),
        }

    def read(self, model: Components, places: Sequence[int]) -> list[str]:
        recognizer = TemplateRecognizer(TrainedData(model), Settings())
        glyphs = [self._specimens[index] for index in places]
        sizes = np.array([(len(s.ink), s.baseline - len(s.ink) / 2) for s in glyphs], np.float32)
        sizes /= np.array([[s.x_height] for s in glyphs], np.float32)
        scores = recognizer.matcher.scores([s.ink for s in glyphs])
        best = fitted(scores, recognizer.face, *sizes.T).argmax(axis=1)
        return [recognizer.texts[index] for index in best.tolist()]


def _specimen(cutout: Cutout, bearing: float) -> Specimen:
    """Held to the ranges of the format."""
    scale = min((LONGEST_SIDE - 1) / max(cutout.ink.shape), 1.0)
    ink = resized(cutout.ink, scale) if scale < 1 else cutout.ink
    baseline = float(np.clip(cutout.baseline * scale, -8 * LONGEST_SIDE, 8 * LONGEST_SIDE))
    least = max(*ink.shape, abs(baseline)) / (MOST_X_HEIGHTS - 1)
    x_height = float(np.clip(cutout.x_height * scale, least, LONGEST_SIDE * MOST_X_HEIGHTS))
    zoom = max(cutout.zoom * scale, 1 / MOST_ZOOM)
    return Specimen(cutout.label, ink, baseline, x_height, zoom, bearing)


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


def _bearings(cutouts: Sequence[Cutout]) -> dict[str, float]:
    """Each class's share of the gaps between it and its neighbours in a word."""
    gaps = [
        (a.label, b.label, (b.entry.left - a.entry.left - a.ink.shape[1] / a.zoom) / x_height)
        for a, b in pairwise(cutouts)
        if (a.source, a.entry.page) == (b.source, b.entry.page)
        and a.entry.left < b.entry.left
        and a.entry.bottom < b.entry.top
        and b.entry.bottom < a.entry.top
        and (x_height := a.x_height / a.zoom)
    ]
    bearings = dict.fromkeys((cutout.label for cutout in cutouts), _USUAL_BEARING)
    usual = float(np.median([gap for *_, gap in gaps] or [np.inf]))
    if not 0 <= usual <= 4 * _WIDEST_BEARING:
        return bearings
    beside = defaultdict(list)
    for *labels, gap in gaps:
        for label in labels if abs(gap - usual) < _LEAST_SPACE + usual else ():
            beside[label].append(gap)
    half = min(usual / 2, _WIDEST_BEARING)
    return bearings | {label: float(np.median(own)) - usual + half for label, own in beside.items()}
