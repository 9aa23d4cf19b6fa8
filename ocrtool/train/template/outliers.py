"""Finding wrongly labelled samples by their correlation with their class's average."""

import io
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from ocrtool.engines.template.canvas import SCALED_HEIGHT, fitting_scales, resized
from ocrtool.engines.template.matcher import Matcher
from ocrtool.formats.templates import Bitmaps
from ocrtool.support.arrays import Flags, Floats, Ink, Ints

# Thin strokes correlate less than thick ones, so a score is held against its class's median.
_TYPICAL = 0.85  # of another class's: it is one of that class, if that suits it better by a margin
_MARGIN = 0.06
_FAR_BELOW = 0.6  # of its own class's: it is a stray, whatever else it may be
_FEWEST = 3  # samples, for a class's median to mean anything
_SAME_SIZE = 1.25  # the ratio of heights within which two classes can be confused

_CELL = 2 * SCALED_HEIGHT
_ROWS_SHOWN = 400


class Outlier(NamedTuple):
    sample: int
    score: float  # with its own class's average
    likely: int  # the other class that suits it best
    likely_score: float


class Averages:
    """The average template of each class, made without its outliers."""

    def __init__(self, inks: list[Ink], classes: Ints, sizes: Floats) -> None:
        """`sizes` has each sample's height in x-heights, for classes that differ in that alone."""
        self._inks, self._classes = inks, classes
        self.outliers: list[Outlier] = []
        kept = np.ones(len(inks), np.bool_)
        # Wrong labels can outnumber the right ones in a rare class, so strays are sought last.
        for strays in (False, False, True):
            samples = Bitmaps.of([inks[index] for index in np.flatnonzero(kept).tolist()])
            self._matcher = Matcher(samples, classes[kept], "gray")
            kept = self._judge(sizes, strays=strays)

    def _judge(self, sizes: Floats, *, strays: bool) -> Flags:
        """Which samples to keep."""
        classes, rows = self._classes, np.arange(len(self._classes))
        scores = self._matcher.scores(self._inks)
        members = [classes == index for index in range(scores.shape[1])]
        own = scores[rows, classes]
        usual = np.array([np.median(own[flags]) for flags in members])
        usual_sizes = np.array([np.median(sizes[flags]) for flags in members])
        scores *= np.abs(np.log(sizes[:, None] / usual_sizes)) < np.log(_SAME_SIZE)
        scores[rows, classes] = 0
        likely, rival = scores.argmax(axis=1), scores.max(axis=1)
        known = np.bincount(classes) >= _FEWEST
        wrong = known[likely] & (rival >= _TYPICAL * usual[likely]) & (rival > own + _MARGIN)
        if strays:
            wrong |= known[classes] & (own < _FAR_BELOW * usual[classes])
        for flags in members:  # no class is lost
            wrong[np.where(flags, own - rival, -np.inf).argmax()] = False
        found = (
            Outlier(index, float(own[index]), int(likely[index]), float(rival[index]))
            for index in np.flatnonzero(wrong).tolist()
        )
        self.outliers = sorted(found, key=lambda outlier: outlier.score - outlier.likely_score)
        return np.asarray(~wrong)

    def picture(self, captions: Sequence[str]) -> bytes:
        """A PNG with a row for each outlier: itself, its class's average, and the likelier one."""
        shown = self.outliers[:_ROWS_SHOWN]
        image = Image.new("L", (11 * _CELL, (len(shown) + 1) * _CELL), 255)
        draw = ImageDraw.Draw(image)
        for column, title in enumerate(("removed", "labelled", "looks like")):
            draw.text((column * _CELL + 4, _CELL // 2), title, fill=0)
        shades = 255 - 85 * self._matcher.planes.sum(axis=1, dtype=np.uint8)
        for row, (outlier, caption) in enumerate(zip(shown, captions, strict=False), 1):
            ink = self._inks[outlier.sample]
            sample = 255 - 255 * resized(ink, fitting_scales(Bitmaps.of([ink]))[0])
            cells = [sample, shades[self._classes[outlier.sample]], shades[outlier.likely]]
            for column, cell in enumerate(cells[: 3 if outlier.likely_score else 2]):
                x, y = (_CELL - cell.shape[1]) // 2, (_CELL - len(cell)) // 2
                image.paste(Image.fromarray(cell), (column * _CELL + x, row * _CELL + y))
            text = f"{caption}\ncorrelation {outlier.score:.2f}"
            text += f" against {outlier.likely_score:.2f}" * bool(outlier.likely_score)
            draw.text((3 * _CELL + 8, row * _CELL + _CELL // 4), text, fill=0)
        buffer = io.BytesIO()
        image.save(buffer, "PNG")
        return buffer.getvalue()
