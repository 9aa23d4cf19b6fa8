"""`--oem 2`: a network reads the page, and the page's own letters settle what it doubts.

The glyphs of sure words become templates of the adaptive classifier. Each reading that the
network offers for a doubtful glyph then gains or loses by its likeness to them, and the line is
searched again, so that the dictionary still has its say.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ocrtool.engines.classic import features
from ocrtool.engines.classic.outlines import trace_images
from ocrtool.engines.classic.page_templates import PageTemplates, page_vectors
from ocrtool.engines.ctc.reader import Bias
from ocrtool.layout.textline import InkLine
from ocrtool.page import Glyph, Word
from ocrtool.support.arrays import Floats

Words = tuple[Word, ...]

# Confidences
_SURE_WORD, _SURE_GLYPH = 85.0, 99.0
_RIVAL = 1.0  # an alternative with this much makes a glyph doubtful

_LEAST_DOUBT = 0.03  # with a smaller share of doubtful glyphs, a page has too little to gain
_LEAST_TEACHERS, _MOST_TEACHERS = 3, 40  # of one character
# Distances are in units of a typical glyph's from its template.
_NEAR = 1.6  # a glyph that is further from all its readings is of another font, or damaged
_FAR = 3.0
_LEAST_LEAD = 0.2
_NATS_PER_UNIT = 4.0


class _Place(NamedTuple):
    line: int
    word: int
    glyph: int


def advice(lines: Sequence[InkLine], readings: Sequence[Words]) -> dict[int, list[Bias]]:
    """An `Advisor`. It names the lines in which the page's letters speak against a glyph."""
    glyphs = [glyph for words in readings for word in words for glyph in word.glyphs]
    if sum([_is_doubtful(g) for g in glyphs if g.alternatives]) < _LEAST_DOUBT * len(glyphs):
        return {}
    sure, doubtful = _sorted_out(lines, readings)
    # A character without templates would lose to any look-alike that has them.
    known = {text for text, places in sure.items() if len(places) >= _LEAST_TEACHERS}
    rivals = {
        place: own
        for place, glyph in doubtful.items()
        if glyph.text in known and len(own := {c.text for c in glyph.candidates} & known) > 1
    }
    if not rivals:
        return {}
    texts = sorted(set().union(*rivals.values()))
    taught = [sure[text][:: 1 + len(sure[text]) // _MOST_TEACHERS] for text in texts]
    labels = np.repeat(np.arange(len(texts), dtype=np.int32), [len(own) for own in taught])
    templates = PageTemplates(_vectors([p for own in taught for p in own], lines, readings), labels)
    if not len(templates):
        return {}
    table = templates.distances(_vectors(list(rivals), lines, readings)) / templates.spread
    columns = [texts[label] for label in templates.unichars.tolist()]
    found: dict[int, list[Bias]] = defaultdict(list)
    for (place, offered), row in zip(rivals.items(), table.tolist(), strict=True):
        distances = {text: d for text, d in zip(columns, row, strict=True) if text in offered}
        if biases := _biases(doubtful[place], distances):
            found[place.line] += biases
    return found


def _biases(glyph: Glyph, distances: dict[str, float]) -> list[Bias]:
    nearest = min(distances.values(), default=_FAR)
    if nearest > _NEAR or distances.get(glyph.text, nearest) < nearest + _LEAST_LEAD:
        return []
    left, _, right, _ = glyph.box
    return [Bias(left, right, t, -_NATS_PER_UNIT * min(d, _FAR)) for t, d in distances.items()]


def _sorted_out(
    lines: Sequence[InkLine], readings: Sequence[Words]
) -> tuple[dict[str, list[_Place]], dict[_Place, Glyph]]:
    """The places of the sure glyphs of each character, and the doubtful glyphs."""
    sure, doubtful = defaultdict(list), {}
    for place, word, glyph in _glyphs(lines, readings):
        if glyph.alternatives and _is_doubtful(glyph):
            doubtful[place] = glyph
        elif word.confidence > _SURE_WORD and glyph.confidence > _SURE_GLYPH:
            sure[glyph.text].append(place)
    return sure, doubtful


def _is_doubtful(glyph: Glyph) -> bool:
    return glyph.alternatives[0].confidence > _RIVAL


def _glyphs(
    lines: Sequence[InkLine], readings: Sequence[Words]
) -> Iterator[tuple[_Place, Word, Glyph]]:
    for number, (line, words) in enumerate(zip(lines, readings, strict=True)):
        for position, word in enumerate(words if line.x_height > 0 else ()):
            for index, glyph in enumerate(word.glyphs):
                yield _Place(number, position, index), word, glyph


def _vectors(
    places: Sequence[_Place], lines: Sequence[InkLine], readings: Sequence[Words]
) -> Floats:
    inks, frames = [], []
    for place in places:
        line, box = lines[place.line], readings[place.line][place.word].glyphs[place.glyph].box
        left, top = max(box.left, 0), max(box.top, 0)
        inks.append(line.ink[top : box.bottom, left : box.right])
        frames.append((line.baseline[min(left, len(line.baseline) - 1)] - top, line.x_height))
    polygons, (baselines, x_heights) = trace_images(inks), np.array(frames, np.float32).T
    return page_vectors(polygons, features.moments(polygons), baselines, x_heights)
