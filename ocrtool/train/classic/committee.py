"""Trains the committee that takes the discriminant's place where the samples are handwritten."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ocrtool.engines.classic.features import FeatureSets, histograms
from ocrtool.engines.classic.views import Strokes, inputs
from ocrtool.formats.committee import Committee, Member, View
from ocrtool.formats.tr import Features
from ocrtool.support.arrays import Floats, Ints
from ocrtool.train.classic.discriminant import Groups, add_clusters, clusters, fit_gaussians
from ocrtool.train.classic.font_clusters import SampleSet

VIEWS = (View(0, 0.5, 0, 200), View(0, 0, 1, 216), View(1, 0.6, 1, 200))

# The median squared distance of a histogram from the mean of its character in its font. Clean
# print has 0.04, a worn Fraktur page 0.11, Chinese by many hands 0.18, and digits 0.27.
_HANDWRITTEN = 0.13
_GROUPS_EXAMINED = 200

_MINOR_VARIANCE = 0.9
_EMPHASIS = 4.0  # on the scatter between clusters, in the choice of directions to keep
_WANTED_SAMPLES = 150  # of a class, distorted ones included
_MOST_COPIES = 15
_BATCH = 512  # glyphs, whose features then fit the cache

# Standard deviations of the distortions.
_SLANT, _TILT, _BEND, _STRETCH = 0.15, 0.1, 0.06, 0.08


def is_handwritten(samples: SampleSet) -> bool:
    """Whether the samples of one character vary more than type does."""
    classes = [
        [_originals(samples, places) for places in fonts.values()]
        for fonts in samples.members.values()
    ]
    groups = [places for fonts in classes for places in fonts]
    if all(len(places) < 2 for places in groups):  # each writer may have been given as a font
        groups = [[only for (only,) in fonts] for fonts in classes]
    groups = [places for places in groups if len(places) > 1]
    scatters = []
    for places in groups[:: 1 + len(groups) // _GROUPS_EXAMINED]:
        rows = samples.histograms(places)
        squares = np.square(rows - rows.mean(axis=0)).sum(axis=1)
        scatters.append(squares * len(rows) / (len(rows) - 1))
    return bool(scatters) and float(np.median(np.concatenate(scatters))) > _HANDWRITTEN


def _originals(samples: SampleSet, places: Sequence[int]) -> list[int]:
    """One sample for each box: the copies that are made of a rare sample have its box."""
    found = {(samples.samples[i].page, samples.samples[i].box): i for i in reversed(places)}
    # The oldest .tr files have no boxes.
    return list(places) if set(found) == {(0, (0, 0, 0, 0))} else sorted(found.values())


def train_committee(glyphs: Sequence[Features], unichars: ArrayLike) -> Committee:
    """`unichars` has the id of each glyph."""
    owners, groups, copies = _plan(glyphs, unichars)
    return tuple(
        Member(view, fit_gaussians(vectors, owners, groups, 1.0, _MINOR_VARIANCE, _EMPHASIS))
        for view in VIEWS
        for vectors in [_vectors(glyphs, view, copies)]
    )


def extend_committee(base: Committee, glyphs: Sequence[Features], unichars: ArrayLike) -> Committee:
    """`base` with further clusters for new writers or unichars. Its projections stay."""
    owners, groups, copies = _plan(glyphs, unichars)
    return tuple(
        Member(view, add_clusters(gaussians, _vectors(glyphs, view, copies), owners, groups))
        for view, gaussians in base
    )


def _plan(glyphs: Sequence[Features], unichars: ArrayLike) -> tuple[Ints, Groups, int]:
    """Each cluster's unichar and its rows of `_vectors`; and how many distorted copies to make."""
    ids = np.asarray(unichars, np.int32)
    owners, groups = clusters(histograms(FeatureSets.join([g.points for g in glyphs])), ids)
    copies = min(_WANTED_SAMPLES * len(set(owners.tolist())) // len(ids), _MOST_COPIES)
    firsts = len(ids) * np.arange(copies + 1)[:, None]
    return owners, [(firsts + group).ravel() for group in groups], copies


def _vectors(glyphs: Sequence[Features], view: View, copies: int) -> Floats:
    """The inputs of all the glyphs as they are, and then of each distorted copy of them all."""
    chance = np.random.default_rng(np.array(view, np.float32).view(np.uint32))
    batches = list(_batches(glyphs))
    distorted = (_distorted(strokes, chance) for _ in range(copies) for strokes in batches)
    parts = [inputs(strokes, view) for strokes in batches]
    return np.concatenate([*parts, *(inputs(strokes, view) for strokes in distorted)])


def _batches(glyphs: Sequence[Features]) -> Iterator[Strokes]:
    for start in range(0, len(glyphs), _BATCH):
        batch = glyphs[start : start + _BATCH]
        sizes = np.array([glyph.size for glyph in batch], np.float32)
        yield Strokes.of(FeatureSets.join([glyph.points for glyph in batch]), sizes)


def _distorted(s: Strokes, chance: np.random.Generator) -> Strokes:
    """Each glyph under its own quadratic map: slanted, tilted, bent and with its weight shifted."""

    def drawn(deviation: float) -> Floats:
        return chance.normal(0, deviation, len(s.aspects)).astype(np.float32)

    def moved(u: Floats, v: Floats, du: Floats, dv: Floats, shear: float) -> tuple[Floats, Floats]:
        lean, taper, shift, bow = (s.each(drawn(d)) for d in (shear, _BEND, _BEND, _BEND))
        places = u + (lean + taper * u + bow * v) * v + shift * u * u
        steps = du * (1 + taper * v + 2 * shift * u) + dv * (lean + taper * u + 2 * bow * v)
        return places - s.each(s.mean(places)), steps

    x, dx = moved(s.x, s.y, s.dx, s.dy, _SLANT)
    y, dy = moved(s.y, s.x, s.dy, s.dx, _TILT)
    return replace(s, x=x, y=y, dx=dx, dy=dy, aspects=s.aspects + drawn(_STRETCH))
