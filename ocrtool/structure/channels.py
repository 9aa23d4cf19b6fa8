"""Finding channels: vertical strips of white space, which separate page columns or table cells."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import ink_runs
from ocrtool.layout.boxes import Array
from ocrtool.page import Box
from ocrtool.support.arrays import Flags

_CHANNELS_TRIED = 12  # in one part of the page
_MOST_CELLS = 900  # along a side of the grid in which channels are sought


class Channel(NamedTuple):
    """The centre line of a vertical strip of white space."""

    x: float
    top: float
    bottom: float

    def dwarfs(self, other: "Channel") -> bool:
        """Whether it runs beside nearly all of the other channel, and is longer."""
        shared = min(self.bottom, other.bottom) - max(self.top, other.top)
        return 0.9 * (other.bottom - other.top) < shared < 0.95 * (self.bottom - self.top)


def split_around(text: Array, channel: Channel) -> list[Array]:
    """Four masks of the (N, 4) boxes: above the channel, left of it, right of it and below it."""
    x, y = bx.centres(text)
    above, below = y < channel.top, y > channel.bottom
    beside = ~above & ~below
    return [above, beside & (x < channel.x), beside & (x >= channel.x), below]


def find_channels(text: Array, size: float) -> Iterator[Channel]:
    """The channels between (N, 4) boxes, first those with the most text on both sides."""
    extent = bx.around(text)
    cell = max(size / 2.5, max(extent.width, extent.height) / _MOST_CELLS)
    filled = _raster(text, extent, cell)
    x, top, bottom = ink_runs(~filled).T
    counts = []
    for seen in (np.logical_or.accumulate(filled), np.logical_or.accumulate(filled[::-1])[::-1]):
        running = np.zeros((filled.shape[0], filled.shape[1] + 1), np.int32)
        np.cumsum(seen, axis=1, out=running[:, 1:])
        counts.append(running[x, bottom] - running[x, top])
    scores = np.minimum(*counts) + 0.05 * np.maximum(*counts)
    scores[np.minimum(*counts) * cell < 0.8 * size] = 0
    for _ in range(_CHANNELS_TRIED if len(scores) else 0):
        best = int(scores.argmax())
        if scores[best] <= 0:
            return
        # Channels beside it with no text in between part the same text.
        lanes = np.cumsum(filled[:, top[best] : bottom[best]].sum(axis=1) > 0.15 * counts[0][best])
        alike = (lanes[x] == lanes[x[best]]) & (top >= top[best]) & (bottom <= bottom[best])
        equals = x[alike & (scores >= scores[best])]
        yield Channel(
            extent.left + (equals[len(equals) // 2] + 0.5) * cell,
            extent.top + top[best] * cell,
            extent.top + bottom[best] * cell,
        )
        scores[alike] = 0


def _raster(boxes: Array, extent: Box, cell: float) -> Flags:
    """Which cells of a coarse grid the boxes cover, indexed by x and then y."""
    filled = np.zeros((int(extent.width / cell) + 2, int(extent.height / cell) + 2), np.bool_)
    corners = (boxes - np.array(extent[:2] * 2)) / cell + (0.5, 0, 0.5, 1)
    for left, top, right, bottom in corners.clip(0).astype(np.intp).tolist():
        filled[left:right, top:bottom] = True
    return filled


def moved_off_text(channel: Channel, text: Array, size: float) -> Channel:
    """Shift a channel to where it crosses fewest lines, so that a list keeps its numbers."""
    above, _, _, below = split_around(text, channel)
    text = text[~above & ~below]
    xs = channel.x + size * np.array(sorted(np.arange(-2, 2.1, 0.25), key=abs))
    crossed = ((text[:, :1] < xs) & (text[:, 2:3] > xs)).sum(axis=0)
    return channel._replace(x=float(xs[crossed.argmin()]))


def trimmed(channel: Channel, text: Array, size: float) -> Channel:
    """Shorten a channel to leave out a title over both columns, or a heading beneath them."""
    x, y = bx.centres(text)
    followed = bool((y > channel.bottom).any())
    order = np.flatnonzero((y >= channel.top) & (y <= channel.bottom))
    order = order[np.argsort(text[order, 1])]
    text, on_right = text[order], x[order] >= channel.x
    if on_right.all() or not on_right.any():
        return channel
    reached = np.maximum.accumulate(text[:, 3])
    tab = np.sort(text[on_right, 0])[np.count_nonzero(on_right) // 8]
    at_tab = on_right & (np.abs(text[:, 0] - tab) < 2 * size)
    top, bottom = channel.top, channel.bottom
    for last in np.flatnonzero(text[1:, 1] - reached[:-1] > 1.6 * size).tolist():
        middle = float(reached[last] + text[last + 1, 1]) / 2
        head, foot = reached[last] - text[0, 1], reached[-1] - text[last + 1, 1]
        if head < min(12 * size, foot / 2) and not at_tab[: last + 1].any():
            top = middle
        elif foot < min(head / 3, 5 * size) and not at_tab[last + 1 :].any():
            clear = text[last + 1, 1] - reached[last] > 4 * size
            if followed or clear or on_right[last + 1 :].any():
                bottom = min(bottom, middle)
    return Channel(channel.x, top, bottom)
