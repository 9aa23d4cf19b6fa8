"""Cuts a strip into upright pieces, and lists the runs of pieces that may be one symbol."""

from dataclasses import dataclass

import cv2
import numpy as np

from ocrtool.engines.classic.syllabic.bands import INK, PROPORTIONS, Strip
from ocrtool.formats.syllables import Setting
from ocrtool.layout.boxes import around
from ocrtool.support.arrays import Flags, Floats, Ints

# In heights of the band.
_UNDER_HEADLINE = 0.2
_THICKEST_CUT = 0.4
_LEAST_DIP = 0.05
_NARROWEST_PIECE = 0.1
_WIDEST = {Setting.SQUARE: 1.3, Setting.HANGING: 3.0}
_WIDEST_GAP = {Setting.SQUARE: 0.65, Setting.HANGING: 0.25}
_PUNCTUATION, _AFTER_PUNCTUATION = 0.36, 0.36  # the most size, and the least gap
_MOST_PIECES = 12


@dataclass(frozen=True, eq=False)
class Pieces:
    """From left to right, in the pixels of a strip."""

    boxes: Ints  # (P, 4)
    severed: Floats  # bands of ink in the cut before each; a headline does not count
    starts_unit: Flags  # it follows punctuation or a wide gap, which no symbol reaches across

    def __len__(self) -> int:
        return len(self.boxes)

    def as_one(self) -> "Pieces":
        boxes = np.array([around(self.boxes)], np.int32) if len(self) else self.boxes
        return Pieces(boxes, self.severed[:1], self.starts_unit[:1])


def cut_strip(strip: Strip, *, chopper: bool = True) -> Pieces:
    """Cuts go through paper, through the headline alone and, by the `chopper`, through thin ink."""
    size, ink = PROPORTIONS[strip.setting], strip.dark >= INK
    inked = strip.dark.max(axis=0) >= INK
    lefts, rights = _runs(inked)
    body = strip.dark
    cuts = np.empty(0, np.intp)
    if strip.setting == Setting.HANGING:
        body = body[size.above + round(_UNDER_HEADLINE * size.band) : size.above + size.band]
        low, high = _runs(body.max(axis=0) < INK)
        paper = np.concatenate([[0], np.cumsum(~inked)])
        cuts = ((low + high) // 2)[paper[low] == paper[high]]
    profile = body.sum(axis=0, dtype=np.float32) / (255 * size.band)
    free = np.zeros(len(inked) + 1, np.bool_)
    free[lefts] = free[cuts] = True
    if chopper:
        cuts = np.union1d(cuts, _dips(profile, body.max(axis=0) >= INK, size.band))
    stacks = np.searchsorted(lefts, cuts, "right") - 1
    room = np.minimum(cuts - lefts[stacks], rights[stacks] - cuts)
    cuts = cuts[room >= _NARROWEST_PIECE * size.band]
    lefts, rights = np.union1d(lefts, cuts), np.union1d(rights, cuts)

    rows = np.logical_or.reduceat(ink, lefts, axis=1)
    tops, bottoms = rows.argmax(axis=0), len(rows) - rows[::-1].argmax(axis=0)
    gaps = (lefts[1:] - rights[:-1]) / size.band
    # A mark that is small, low and well before the next ink is a stop or a comma.
    is_stop = np.maximum(rights - lefts, bottoms - tops) <= _PUNCTUATION * size.band
    is_stop &= tops > size.above + size.band * 0.6
    ends_unit = (gaps > _WIDEST_GAP[strip.setting]) | (is_stop[:-1] & (gaps > _AFTER_PUNCTUATION))
    return Pieces(
        np.stack([lefts, tops, rights, bottoms], axis=1, dtype=np.int32),
        np.where(free[lefts], 0, profile[lefts]).astype(np.float32),
        np.concatenate([[True], ends_unit])[: len(lefts)],
    )


def spans_of(pieces: Pieces, setting: Setting) -> tuple[Ints, Ints]:
    """The first piece and the end of each run that may be a symbol, in order of both."""
    first, extra = np.indices((len(pieces), _MOST_PIECES), np.int32).reshape(2, -1)
    last = np.minimum(first + extra, len(pieces) - 1)
    units = np.cumsum(pieces.starts_unit)
    widths = pieces.boxes[last, 2] - pieces.boxes[first, 0]
    fits = (widths <= _WIDEST[setting] * PROPORTIONS[setting].band) | (extra == 0)
    kept = fits & (units[first] == units[last]) & (first + extra < len(pieces))
    return first[kept], last[kept] + np.int32(1)


def _runs(flags: Flags) -> tuple[Ints, Ints]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).astype(np.int32)
    return edges[::2], edges[1::2]


def _dips(profile: Floats, inked: Flags, band: int) -> Ints:
    """The columns where the ink is thinnest between thicker parts."""
    row, reach = profile[None], round(_NARROWEST_PIECE * band)
    lowest = cv2.erode(row, np.ones((1, 2 * reach + 1), np.uint8))[0]
    highest = cv2.dilate(row, np.ones((1, 4 * reach + 1), np.uint8))[0]
    dips = inked & (profile <= lowest) & (profile < _THICKEST_CUT)
    low, high = _runs(dips & (highest - profile > _LEAST_DIP))
    middles = (low + high) // 2
    return middles[(np.diff(middles, prepend=-reach) >= reach) & inked[middles]]
