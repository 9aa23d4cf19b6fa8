"""Building a unicharset: what Unicode says of each label, and how high its samples stand."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from bidi.mirror import MIRRORED

from ocrtool.errors import LimitError
from ocrtool.formats.inttemp import MAX_CLASSES
from ocrtool.formats.tr import Sample
from ocrtool.formats.unicharset import OPEN_RANGE, RESERVED, Unichar, Unicharset, kind_of
from ocrtool.train.text.scripts import SHARED_SCRIPTS, UNKNOWN_SCRIPT, script_of

UNICHARSET_FILE = "a unicharset", rb"\W*[\d\0]+[ \0]*[\r\n]"  # its first line is a count

Extent = tuple[str, float, float]  # a label, and the bottom and top of one sample in the line frame

# ICU's numbering of the bidirectional classes.
_DIRECTIONS = (
    "L", "R", "EN", "ES", "ET", "AN", "CS", "B", "S", "WS", "ON",
    "LRE", "LRO", "AL", "RLE", "RLO", "PDF", "NSM", "BN",
)  # fmt: skip
_PLAIN = str.maketrans(
    dict.fromkeys("‘’‚‛′`", "'") | dict.fromkeys("“”„‟″", '"') | dict.fromkeys("‐‑‒–—―−", "-")
)
_OUTLIERS = 2  # percent of the samples, at each end, that a range leaves out
_SLACK = 4  # about a pixel of ordinary print, in the line frame


def extents_of(samples: Iterable[Sample]) -> list[Extent]:
    return [(sample.label, *sample.features.extent[:2]) for sample in samples]


def build_unicharset(
    labels: Iterable[str], extents: Iterable[Extent], base: Unicharset | None = None
) -> Unicharset:
    """The entries of `base` keep their ids, and new labels follow in order of appearance."""
    unichars = {unichar.text: unichar for unichar in base or RESERVED}
    for label in labels:
        if label not in unichars:
            unichars[label] = _describe(label)
    if len(unichars) > MAX_CLASSES:
        raise LimitError(f"{len(unichars):,} different labels; a model holds {MAX_CLASSES:,}")
    heights = defaultdict(list)
    for label, bottom, top in extents:
        heights[label].append((bottom, top))
    ids = {text: index for index, text in enumerate(unichars)}
    return Unicharset(
        _measured(_linked(unichar, ids), heights[unichar.text]) for unichar in unichars.values()
    )


def _describe(label: str) -> Unichar:
    kind = kind_of(label)
    scripts = (s for s in map(script_of, label) if s not in (*SHARED_SCRIPTS, UNKNOWN_SCRIPT))
    direction = unicodedata.bidirectional(label[0])
    plain = unicodedata.normalize("NFKC", label.translate(_PLAIN))
    return Unichar(
        label,
        int(kind),
        script=next(scripts, "Common"),
        direction=_DIRECTIONS.index(direction) if direction in _DIRECTIONS else 0,
        normed=plain if plain != label and " " not in plain else "",
    )


def _linked(unichar: Unichar, ids: dict[str, int]) -> Unichar:
    """With the ids of its other case and its mirror image, if the set has them."""
    text = unichar.text
    if not unichar.is_text:
        return unichar
    other = text.swapcase()
    mirror = MIRRORED.get(text)
    return unichar._replace(
        other_case=ids.get(other) if other != text and other.swapcase() == text else None,
        mirror=ids.get(mirror) if mirror else None,
    )


def _measured(unichar: Unichar, heights: Sequence[tuple[float, float]]) -> Unichar:
    if not heights:
        return unichar
    lows, highs = np.percentile(heights, (_OUTLIERS, 100 - _OUTLIERS), axis=0)
    ranges = np.clip(np.rint([lows - _SLACK, highs + _SLACK]), *OPEN_RANGE).astype(int).T.tolist()
    bottom, top = (
        (low, high) if old == OPEN_RANGE else (min(low, old[0]), max(high, old[1]))
        for (low, high), old in zip(ranges, (unichar.bottom, unichar.top), strict=True)
    )
    return unichar._replace(bottom=bottom, top=top)
