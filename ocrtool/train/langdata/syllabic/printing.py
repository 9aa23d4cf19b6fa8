"""Prints a font's symbols in lines, wears them as paper and scanners do, and takes their vectors.

A line goes through the same steps as one that is read, so a sample shows what its neighbours
and the cutter leave in it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.random import Generator

from ocrtool.engines.classic.syllabic.bands import (
    PROPORTIONS,
    Band,
    Strip,
    band_of_capitals,
    find_band,
)
from ocrtool.engines.classic.syllabic.cuts import cut_strip
from ocrtool.engines.classic.syllabic.edges import edge_vectors
from ocrtool.engines.classic.syllabic.symbols import setting_of
from ocrtool.formats.syllables import Setting
from ocrtool.support.arrays import Bytes, Floats, Ints
from ocrtool.train.render import degradation
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.glyph_cache import Placed, pasted
from ocrtool.train.render.typesetting import Typesetter

_EM = 64  # pixels, as drawn
_BASELINE, _HEIGHT = 76, 116
_LINE = 60  # symbols
_LEAST_SAMPLES = 40  # of a symbol that is no syllable, in each font; these are few, and vary more
_GAUGE = 120  # of the commonest syllables show a font's band

# The band's height in pixels as scanned, from barely legible to clean.
_SIZES = {Setting.SQUARE: (9, 48), Setting.HANGING: (11, 44)}
# Common syllables between the others, for each of those: they make the context a usual one.
_FILLING = {Setting.SQUARE: 0.15, Setting.HANGING: 0.6}
_SPACES = {Setting.SQUARE: 0.05, Setting.HANGING: 0.3}
_LEAST_BILEVEL = 18  # pixels of band
_BILEVEL_SHARE = 0.25
_WARP = {Setting.SQUARE: 0.018, Setting.HANGING: 0.04}  # bands; other fonts' proportions
_VARIETY = np.array([0.16, 0.12, 0.1, 0.05])  # of a mark: size, stretch, slant, and ems of level
_SNAP = 0.2  # bands from a symbol's edge to a cut that is taken for it


@dataclass(frozen=True, eq=False)
class _Type:
    """A drawn symbol."""

    unichar: int
    coverage: Bytes
    left: int  # from the pen
    top: int  # in the line
    advance: int
    is_syllable: bool
    is_mark: bool


def print_samples(
    face: Face,
    counts: Mapping[str, float],
    ids: Mapping[str, int],
    setting: Setting,
    printings: int,
) -> tuple[Floats, Ints]:
    """The vectors and unichars of `printings` or more samples of each symbol that the font has."""
    random = np.random.default_rng([*face.name.encode()])
    symbols = sorted(counts, key=counts.__getitem__, reverse=True)
    case = _draw(face, symbols, ids, setting)
    syllables = [type_ for type_ in case.values() if type_.is_syllable]
    gauge = syllables[:_GAUGE] or [case[c] for c in "HE17" if c in case]
    if not gauge:
        return np.empty((0, setting.inputs), np.float16), np.empty(0, np.int32)
    band = _gauge(gauge, setting)
    chances = np.array([counts[symbol] for symbol in case]) ** 0.7
    types = list(case.values())
    repeats = [printings if type_.is_syllable else _LEAST_SAMPLES for type_ in types]
    filling = int(_FILLING[setting] * printings * len(syllables))
    order = np.concatenate([
        np.repeat(np.arange(len(types)), repeats),
        random.choice(len(types), filling, p=chances / chances.sum()),
    ])  # fmt: skip
    random.shuffle(order)
    lines = np.split(order, range(_LINE, len(order), _LINE))
    vectors = [_sample([types[i] for i in line], band, setting, random) for line in lines]
    unichars = np.array([type_.unichar for type_ in types], np.int32)[order]
    return np.concatenate(vectors, dtype=np.float16), unichars


def drawn_symbols(face: Face, symbols: Sequence[str]) -> list[str]:
    """Those that the font has."""
    return list(filter(Typesetter(face, _EM).spelling, symbols))


def _draw(
    face: Face, symbols: Sequence[str], ids: Mapping[str, int], setting: Setting
) -> dict[str, _Type]:
    setter, case = Typesetter(face, _EM), {}
    for symbol in filter(setter.spelling, symbols):
        coverage, left, top, advance = setter.glyphs.glyph(symbol)
        top += _BASELINE
        coverage = coverage[max(-top, 0) : max(_HEIGHT - top, 0)]  # some fonts are drawn very tall
        if coverage.size:
            kind = setting_of(symbol) == setting, not symbol[0].isalnum()
            case[symbol] = _Type(ids[symbol], coverage, left, max(top, 0), round(advance), *kind)
    return case


def _gauge(types: Sequence[_Type], setting: Setting) -> Band:
    """A font's band, with one top."""
    if not types[0].is_syllable:
        capitals = float(np.median([len(type_.coverage) for type_ in types]))
        return band_of_capitals(np.full(1, _BASELINE, np.float32), capitals, setting)
    line, _ = _compose(types, setting, [0] * len(types))
    band = find_band((line > 100).view(np.uint8), setting)
    return Band(np.median(band.tops, keepdims=True), band.height)


def _compose(types: Sequence[_Type], setting: Setting, gaps: Sequence[int]) -> tuple[Bytes, Ints]:
    """A line with these extra gaps before its symbols, and (N, 2): the columns of each."""
    placed, sides, pen = [], [], 0
    for type_, gap in zip(types, gaps, strict=True):
        pen += gap
        placed.append(Placed(type_.coverage, left := pen + type_.left, type_.top - _BASELINE))
        # A sign may reach over the next syllable, which the cut at the headline ignores.
        hangs = setting == Setting.HANGING and type_.is_syllable
        sides.append(
            (pen, pen + type_.advance) if hangs else (left, left + type_.coverage.shape[1])
        )
        pen += type_.advance
    line, start, baseline = pasted(placed, _BASELINE, _HEIGHT - _BASELINE, _EM // 2)
    return line[baseline - _BASELINE :][:_HEIGHT], np.array(sides, np.int32) + start


def _gaps(types: Sequence[_Type], setting: Setting, random: Generator) -> Iterator[int]:
    tracking = int(random.integers(-1, 7)) if setting == Setting.SQUARE else 0
    for before, type_, chance in zip(
        [types[0], *types], types, random.random(len(types)), strict=False
    ):
        apart = not (before.is_syllable and type_.is_syllable)
        yield _EM // 3 if chance < max(_SPACES[setting], 0.5 * apart) else tracking + 2 * apart


def _sample(types: Sequence[_Type], band: Band, setting: Setting, random: Generator) -> Floats:
    types = [type_ if type_.is_syllable else _varied(type_, random) for type_ in types]
    line, sides = _compose(types, setting, list(_gaps(types, setting, random)))
    size = float(np.exp(random.uniform(*np.log(_SIZES[setting]))))
    if size < _LEAST_BILEVEL and random.random() < 0.4:  # most print is larger
        size *= 2.3
    scanned = _scanned(_inked(line, random), size / band.height, size, random)
    down = len(scanned) / _HEIGHT
    # Alphabets are set larger or smaller beside syllables, and short lines show their band badly.
    error = random.normal(size=2) * (0.03 if any(t.is_syllable for t in types) else 0.07)
    height = band.height * down * float(np.exp(error[0]))
    top = (band.tops[0] + 0.6 * error[1] * band.height) * down
    if setting == Setting.SQUARE:
        top += (band.height * down - height) / 2
    strip = Strip.of(scanned, Band(np.full(scanned.shape[1], top, np.float32), height), setting)
    strip = Strip(_warped(strip.dark, setting, random), strip.band, setting)
    columns = sides * (strip.dark.shape[1] / line.shape[1])
    boxes, reach = cut_strip(strip).boxes, _SNAP * PROPORTIONS[setting].band
    if setting == Setting.SQUARE:
        reach /= 2
    lefts, rights = (_snapped(columns[:, side], boxes[:, 2 * side], reach) for side in (0, 1))
    lost = rights <= lefts
    lefts[lost], rights[lost] = np.floor(columns[lost, 0]), np.ceil(columns[lost, 1])
    return edge_vectors(strip, lefts, rights)


def _varied(type_: _Type, random: Generator) -> _Type:
    """Marks and alphabets differ far more among fonts, in size and place, than syllables do."""
    size, stretch, slant, drop = random.normal(size=4) * _VARIETY * (1 if type_.is_mark else 0.5)
    height, width = type_.coverage.shape
    down, across = np.exp(size), np.exp(size + stretch)
    # A mark keeps its middle, and a letter its foot.
    anchor = type_.top + height / 2 if type_.is_mark else _BASELINE
    top = round(anchor + (type_.top - anchor) * down + drop * _EM)
    shape = round(across * width + abs(slant) * height) + 1, round(down * height) + 1
    matrix = np.array([[across, slant, max(-slant, 0) * height], [0, down, 0]])
    coverage = np.asarray(cv2.warpAffine(type_.coverage, matrix, shape), np.uint8)[:_HEIGHT]
    top = min(max(top, 0), _HEIGHT - len(coverage))
    return replace(
        type_, coverage=coverage, top=top, advance=max(type_.advance + shape[0] - width, 0)
    )


def _snapped(places: Floats, cuts: Ints, reach: float) -> Ints:
    if len(cuts):
        nearest = cuts[np.abs(places[:, None] - cuts).argmin(axis=1)]
        places = np.where(np.abs(nearest - places) <= reach, nearest, places)
    return np.rint(places).astype(np.int32)


def _inked(line: Bytes, random: Generator) -> Bytes:
    """With stems and hairlines each a little bolder or lighter."""
    for shape in ((1, 2), (2, 1)):
        amount = random.uniform(-0.9, 0.9)
        change = cv2.dilate if amount > 0 else cv2.erode
        changed = change(line, np.ones(shape, np.uint8))
        line = np.asarray(cv2.addWeighted(line, 1 - abs(amount), changed, abs(amount), 0), np.uint8)
    return line


def _scanned(line: Bytes, scale: float, size: float, random: Generator) -> Bytes:
    """Reduced, blurred and noisy; then evened out as a page is, or thresholded."""
    stretch = float(np.exp(random.normal(0, 0.07)))
    small = degradation.sampled(line.astype(np.float32), scale, 0.2, stretch)
    dark = degradation.blurred(small, random.uniform(0.2, 0.45 + size / 70))
    dark /= max(float(np.quantile(dark.max(axis=0), 0.8)), 1)
    noise = np.frombuffer(random.bytes(dark.size), np.int8).reshape(dark.shape)
    dark += noise * np.float32(random.uniform(0, 0.07) / 128)
    edge, black = random.uniform(0.27, 0.47), random.uniform(0.6, 1.1)
    if size >= _LEAST_BILEVEL and random.random() < _BILEVEL_SHARE:
        return np.asarray((dark > edge) * np.uint8(255))
    shades = np.interp(np.arange(256) / 200, (0, edge, black), (0, 128, 255)).astype(np.uint8)
    return np.asarray(
        cv2.LUT(cv2.convertScaleAbs(np.maximum(dark, 0), alpha=200), shades), np.uint8
    )


def _warped(dark: Bytes, setting: Setting, random: Generator) -> Bytes:
    band = PROPORTIONS[setting].band
    height, width = dark.shape
    knots = random.normal(0, _WARP[setting] * band, (5, 2 + 2 * width // band, 2))
    field = np.asarray(
        cv2.resize(knots.astype(np.float32), (width, height), interpolation=cv2.INTER_CUBIC),
        np.float32,
    )
    rows = np.arange(height, dtype=np.float32)[:, None]
    if setting == Setting.HANGING:  # the headline stays straight
        field[..., 1] *= np.minimum(np.abs(rows - PROPORTIONS[setting].above) / (0.3 * band), 1)
    field[..., 0] += np.arange(width, dtype=np.float32)
    field[..., 1] += rows
    return np.asarray(cv2.remap(dark, field[..., 0], field[..., 1], cv2.INTER_LINEAR), np.uint8)
