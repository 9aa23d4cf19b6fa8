"""Samples from images of one glyph each, labelled by the name of their folder or file."""

import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import cv2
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
_CLEAR = 0.97  # of the outermost pixels: so many of one colour are the ground
_ONE_PIECE = 0.9  # of the ink
_VOTERS = 200  # images, at most, that tell which way round a set is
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
    sampled = images[:: 1 + len(images) // _VOTERS]
    votes = [vote for path, _ in sampled for gray in pages_of(path) if (vote := _vote(gray))]
    tight_are_light = sum(votes) > len(votes) / 2
    for path, label in images:
        for gray in pages_of(path):
            outcome = label_fault(label) or _glyph_in(gray, tight_are_light)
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


def _dark_rim(gray: Gray) -> float:
    """The share of the outermost pixels that is dark."""
    rim = np.concatenate([gray[0], gray[-1], gray[:, 0], gray[:, -1]])
    return float(np.mean(rim < (int(gray.min()) + int(gray.max())) / 2))


def _vote(gray: Gray) -> int:
    """For a glyph that is cut tight: 1 if it seems light on dark, -1 if dark on light, else 0.

    Its ink is one piece that reaches all four sides, and it cuts the ground into several.
    """
    if min(gray.shape) > _LARGEST or not 1 - _CLEAR < _dark_rim(gray) < _CLEAR:
        return 0
    light = gray >= (int(gray.min()) + int(gray.max())) / 2
    spans = []
    for ink in (light, ~light):
        sizes = cv2.connectedComponentsWithStats(ink.view(np.uint8))[2][1:]
        *_, width, height, area = sizes[sizes[:, cv2.CC_STAT_AREA].argmax()]
        reaches = width >= gray.shape[1] - 2 and height >= len(gray) - 2
        spans.append(bool(reaches and area > _ONE_PIECE * ink.sum()))
    return spans[0] - spans[1]


def _glyph_in(gray: Gray, tight_are_light: bool) -> tuple[Ink, Box] | str:
    """A glyph with a margin shows its own ground. One that is cut tight goes with its set."""
    if min(gray.shape) > _LARGEST:
        return "it is the size of a page, and has no .box or .gt.txt file beside it"
    if np.ptp(gray) < _LEAST_CONTRAST:
        if (gray.max() >= 128) != tight_are_light:
            return "it is blank"
        return np.ones_like(gray), Box(0, 0, *gray.shape[::-1])  # a dash or dot, cut tight
    rim = _dark_rim(gray)
    if rim >= _CLEAR or (tight_are_light and rim > 1 - _CLEAR):
        gray = ~gray
    gray = np.pad(gray, _RIM, constant_values=np.percentile(gray, 98))
    whole = Box(_RIM, _RIM, gray.shape[1] - _RIM, gray.shape[0] - _RIM)
    page = find_ink(gray, [whole], enlarge=False)
    return next(inks_in(page.ink, [whole])) or "it is blank"
