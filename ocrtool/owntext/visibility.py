"""Which words the page shows: it is drawn with and without its text, and the two are compared."""

import unicodedata

import cv2
import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.owntext.words import CharacterLayout
from ocrtool.support.arrays import Flags, Gray

_FAINTEST = 20  # grey levels between a letter and its ground
_SMALLEST = 2  # pixels, of a capital
_NO_CHARACTER = ("Cc", "Co", "Cs", "Cn")  # controls, private use, surrogates, unassigned


def pixel_boxes(boxes: Array, shape: tuple[int, ...], margin: float = 0.0) -> Array:
    grown = bx.padded(boxes, margin, margin)
    whole = np.hstack([np.floor(grown[:, :2]), np.ceil(grown[:, 2:])])
    return whole.clip(0, shape[1::-1] * 2).astype(np.intp)


def seen_words(layout: CharacterLayout, contrast: Gray) -> tuple[Flags, Flags]:
    """For each word, whether all of it shows and is spelt out; and whether any of it shows.

    `contrast` is the difference that the text makes to each pixel.
    """
    content, starts = layout.content, layout.edges[:-1]
    boxes = pixel_boxes(content.boxes, contrast.shape)
    inked = np.array(
        [
            right > left
            and bottom > top
            and cv2.minMaxLoc(contrast[top:bottom, left:right])[1] > _FAINTEST
            for left, top, right, bottom in boxes.tolist()
        ]
    )
    kinds = {text: unicodedata.category(text[0]) for text in set(content.texts)}
    unknown = {text for text, kind in kinds.items() if kind in _NO_CHARACTER} | {"\ufffd"}
    inkless = {text for text, kind in kinds.items() if kind in ("Cf", "Mn")} - {"\xad"}
    sound = inked | np.array([text in inkless for text in content.texts])
    sound &= (bx.widths(boxes) >= 0.7 * bx.widths(content.boxes)) & (
        bx.heights(boxes) >= 0.7 * bx.heights(content.boxes)
    )  # on the page
    sound &= (layout.capitals > _SMALLEST) & (layout.capitals < min(contrast.shape))
    sound &= np.array([text not in unknown for text in content.texts])
    whole = np.logical_and.reduceat(sound, starts)
    shows = np.logical_or.reduceat(inked, starts)
    return whole & shows & ~_overprinted(layout, shows), shows


def _overprinted(layout: CharacterLayout, shows: Flags) -> Flags:
    """Words that share their place with other text, as where old text was painted over.

    The ink there may be either one's.
    """
    boxes = bx.group_boxes(layout.content.boxes, layout.word_of, len(shows))
    firsts = layout.edges[:-1]
    sizes, angles = layout.capitals[firsts], layout.angles[firsts]
    a, b = bx.intersecting(boxes, boxes)
    area = bx.widths(boxes) * bx.heights(boxes)
    shared = bx.overlap(boxes[a], boxes[b], 0) * bx.overlap(boxes[a], boxes[b], 1)
    alike = (
        (sizes[a] < 2 * sizes[b]) & (sizes[b] < 2 * sizes[a]) & (abs(angles[a] - angles[b]) < 0.1)
    )
    is_level = abs(np.sin(2 * angles[a])) < 0.1  # a sloping word's box is mostly empty
    clash = (a != b) & alike & is_level & (shared > 0.3 * np.minimum(area[a], area[b]))
    is_text = np.array([any(map(str.isalnum, layout.text(w))) for w in a[clash].tolist()], np.bool_)
    texts = np.zeros(len(shows), np.bool_)
    texts[a[clash][is_text]] = True
    clash &= texts[a] & texts[b] & shows[b]
    return np.bincount(a[clash], minlength=len(shows)) > 0
