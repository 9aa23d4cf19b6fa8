"""Samples from images of one glyph each, labelled by the name of their folder or file."""

import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ocrtool.formats.box import LINE_END, BoxEntry, BoxFile
from ocrtool.page import Box
from ocrtool.support.arrays import Gray, Ink
from ocrtool.train.align.baselines import usual_extent
from ocrtool.train.samples.box_ink import find_ink, inks_in
from ocrtool.train.samples.from_boxes import Harvest, Skip, framed
from ocrtool.train.samples.sheets import pages_of
from ocrtool.train.text.labels import label_fault, normalized, symbols_of

_CODES = re.compile(r"(?:U\+[0-9A-F]{4,6})+", re.IGNORECASE)
_SERIAL = re.compile(r"(?<=.)(?:[-_. ]+\(?[0-9]+\)?)+$")
_LARGEST = 1024  # pixels; an image that is larger both ways is a page
_LEAST_CONTRAST = 24  # grey levels
_RIM = 4
_ONE_LINE = BoxFile("", (BoxEntry(LINE_END, 0, 0, 0, 0, line=1),))
_USUAL_HEIGHT = 1.4  # of a glyph, in x-heights


def label_of(image: Path, root: Path) -> str | None:
    """ROOT/LABEL/any.png, or ROOT/LABEL.png and ROOT/LABEL_2.png if LABEL is one symbol.

    U+002F stands for a character that file names cannot hold.
    """
    folder = _decoded(image.absolute().parent.name)
    if image.parent != root or len(symbols_of(folder)) == 1:
        return folder
    name = _decoded(_SERIAL.sub("", image.stem))
    return name if len(symbols_of(name)) == 1 or _CODES.match(image.stem) else None


def _decoded(name: str) -> str:
    if _CODES.fullmatch(name):
        codes = [int(code, 16) for code in name.upper().split("U+")[1:]]
        if max(codes) <= sys.maxunicode:
            name = "".join(map(chr, codes))
    return normalized(name)


def glyph_samples(images: Sequence[tuple[Path, str]], font: str) -> Harvest:
    """The glyphs are taken to be of one type size, and are framed as if they stood in one line."""
    harvest = Harvest()
    found: list[tuple[Path, str, Ink, Box]] = []
    heights = set()
    for path, label in images:
        for gray in pages_of(path):
            outcome = label_fault(label) or _glyph_in(gray)
            if isinstance(outcome, str):
                harvest.skips.append(
                    Skip(str(path), 0, f"cannot be a sample of {label!r}: {outcome}")
                )
            else:
                found.append((path, label, *outcome))
                heights.add(len(gray))
    placed, x = [], 0
    x_height = float(np.median([box.height for *_, box in found] or 1)) / _USUAL_HEIGHT
    for _, label, ink, box in found:
        # Images of one height were cut from lines, or drawn in cells, and keep the glyph's place.
        foot, _ = usual_extent(label) or (0, 0)
        bottom = box.bottom if len(heights) == 1 else round(-foot * x_height)
        place = Box(x, bottom - box.height, x + box.width, bottom)
        placed.append((BoxEntry.at(label, box, box.bottom), ink, place))
        x += box.width
    cutouts = framed(placed, font, _ONE_LINE)
    harvest.cutouts = [replace(c, source=str(f[0])) for c, f in zip(cutouts, found, strict=True)]
    return harvest


def _glyph_in(gray: Gray) -> tuple[Ink, Box] | str:
    if min(gray.shape) > _LARGEST:
        return "it is the size of a page, and has no .box or .gt.txt file beside it"
    if np.ptp(gray) < _LEAST_CONTRAST:
        if gray.max() >= 128:
            return "it is blank"
        return np.ones_like(gray), Box(0, 0, *gray.shape[::-1])  # a dash or dot, cut tight
    # A glyph that is cut tight can darken much of the rim, so light ink needs a clear majority.
    rim = np.concatenate([gray[0], gray[-1], gray[:, 0], gray[:, -1]])
    if np.mean(rim < (int(gray.min()) + int(gray.max())) / 2) > 0.97:
        gray = ~gray
    gray = np.pad(gray, _RIM, constant_values=np.percentile(gray, 98))
    whole = Box(_RIM, _RIM, gray.shape[1] - _RIM, gray.shape[0] - _RIM)
    page = find_ink(gray, [whole], enlarge=False)
    return next(inks_in(page.ink, [whole])) or "it is blank"
