"""Where two finders cut the same text in different ways, reading decides between them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from ocrtool.engines.interface import Engine
from ocrtool.layout.finder import Layout
from ocrtool.layout.textline import TextLine
from ocrtool.page import Box, Word
from ocrtool.pipeline.noise import mean_legibility

Words = tuple[Word, ...]
Worths = Sequence[tuple[str, float]]

_SURE = 88.0  # the confidence of every word of lines whose rivals need not be read
_LONGER = 1.2  # unless those are so many times as long
_BREAK_EVEN = 50.0  # one more glyph makes a reading better only above this confidence
_SURE_MARK = 75.0  # the same for a mark
_LEAST_MARK = 0.1  # x-heights across
_LOW_MARKS = str.maketrans("", "", "._")
_FEW = 2  # characters
_MARK, _SHARED = 0.5, 0.05  # the weights of a mark, and of a word that both sides have


def read_best(layout: Layout, engine: Engine) -> tuple[Layout, list[Words]]:
    """The layout with the lines that read best, and the words of each."""
    readings = _read(layout.lines, engine)
    sides: dict[tuple[TextLine, ...], list[TextLine]] = defaultdict(list)
    for line in layout.lines if engine.scout is engine else ():  # a cascade is too dear
        if line.rivals:
            sides[line.rivals].append(line)
    sides = {rivals: own for rivals, own in sides.items() if _in_doubt(own, rivals, readings)}
    readings |= _read(list(chain(*sides)), engine)
    changes: dict[TextLine, Sequence[TextLine]] = {}
    for rivals, own in sides.items():
        ours, theirs = (_worths(side, readings) for side in (own, rivals))
        readings |= _confirmed(own, rivals, readings) | _confirmed(rivals, own, readings)
        if len(own) < len(rivals) and _says_all(ours, theirs):
            continue
        is_better = _total(theirs, ours) > _total(ours, theirs) and _total(theirs, ()) > 0
        if is_better or (own[0].fitted and _adds_low_marks(theirs, ours)):
            changes |= dict.fromkeys(own, ()) | {own[0]: rivals}
    regions = (
        replace(region, lines=tuple(chain(*(changes.get(line, [line]) for line in region.lines))))
        for region in layout.regions
    )
    layout = replace(layout, regions=tuple(regions))
    return layout, [readings[line] for line in layout.lines]


def _read(lines: Sequence[TextLine], engine: Engine) -> dict[TextLine, Words]:
    return dict(zip(lines, engine.read(lines) if lines else (), strict=True))


def _confirmed(
    lines: Sequence[TextLine], others: Sequence[TextLine], readings: Mapping[TextLine, Words]
) -> dict[TextLine, Words]:
    """A word that both sides read has the higher of its two confidences."""
    seen = dict(sorted((word.text, word.confidence) for line in others for word in readings[line]))
    return {
        line: tuple(
            replace(word, confidence=max(word.confidence, seen.get(word.text, 0)))
            for word in readings[line]
        )
        for line in lines
    }


def _length(lines: Iterable[TextLine]) -> float:
    """In pixels of the image, without margins."""
    return sum(o.scale * max(o.width - o.height / 2, 1) for o in (line.outline for line in lines))


def _in_doubt(
    own: Sequence[TextLine], rivals: Sequence[TextLine], readings: Mapping[TextLine, Words]
) -> bool:
    return (
        _length(rivals) > _LONGER * _length(own)
        or (own[0].fitted and len(rivals) > len(own))  # it may bridge a gutter
        or any(min((w.confidence for w in readings[line]), default=0) < _SURE for line in own)
        or any(_is_leader(word.text) for line in own if line.fitted for word in readings[line])
        or any(_has_unread_ink(rival, own, readings) for rival in rivals)
    )


def _has_unread_ink(
    line: TextLine, others: Sequence[TextLine], readings: Mapping[TextLine, Words]
) -> bool:
    """A detector often leaves out a mark that stands between spaces, or at a line's end."""
    if not line.ink:
        return False
    unread, back = line.ink.ink.max(axis=0) > 0, line.ink.frame.inverse()
    for other in others:
        boxes = np.array([word.box for word in readings[other]]).reshape(-1, 4)
        for box in other.outline.boxes(boxes).tolist():
            left, _, right, _ = back.box(Box(*box))
            unread[max(left - 1, 0) : max(right + 1, 0)] = False
    return bool(unread.sum() > _LEAST_MARK * line.ink.x_height)


def _says_all(side: Worths, other: Worths) -> bool:
    """Whether it has all the other's characters and hardly any more: it is only cut less."""
    ours, theirs = (Counter("".join(text for text, _ in words)) for words in (side, other))
    has_leader = any(_is_leader(text) for text, _ in side)
    return ours >= theirs and (ours - theirs).total() <= _FEW and not has_leader


def _adds_low_marks(side: Worths, other: Worths) -> bool:
    """Whether it differs only by a few more dots or underscores, which detectors cut off."""
    ours, theirs = ("".join(text for text, _ in words) for words in (side, other))
    is_alike = ours.translate(_LOW_MARKS) == theirs.translate(_LOW_MARKS)
    underscores, dots = (ours.count(mark) - theirs.count(mark) for mark in "_.")
    return is_alike and (0 < underscores <= 4 or (0 < dots <= 3 and "..." in ours))


def _is_leader(text: str) -> bool:
    return not text.strip(".…")


def _worths(lines: Sequence[TextLine], readings: Mapping[TextLine, Words]) -> Worths:
    return [(w.text, _worth(w)) for line in lines for w in readings[line]]


def _worth(word: Word) -> float:
    if not any(map(str.isalnum, word.text)):
        sure = max(word.confidence, mean_legibility([word]))
        return 0.0 if _is_leader(word.text) else _MARK * (sure - _SURE_MARK)
    return sum(
        sure - _BREAK_EVEN if glyph.text.isalnum() else _MARK * (sure - _SURE_MARK)
        for glyph in word.glyphs
        for sure in [(word.confidence + glyph.confidence) / 2]
    )


def _total(side: Worths, other: Worths) -> float:
    shared, total = Counter(text for text, _ in other), 0.0
    for text, worth in sorted(side, reverse=True):
        shared[text] -= 1
        total += worth * (_SHARED if shared[text] >= 0 else 1)
    return total
