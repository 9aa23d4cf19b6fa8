"""Where two finders cut the same text in different ways, reading decides between them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

from ocrtool.engines.interface import Engine
from ocrtool.layout.finder import Layout
from ocrtool.layout.textline import TextLine
from ocrtool.page import Word

Words = tuple[Word, ...]

_SURE = 88.0  # the confidence of every word of lines whose rivals need not be read
_LONGER = 1.2  # unless those are so many times as long
_BREAK_EVEN = 50.0  # one more glyph makes a reading better only above this confidence
_MIX, _MARK, _LEAD, _INK = 0.5, 0.5, 0.0, 1.0


def read_best(layout: Layout, engine: Engine) -> tuple[Layout, list[Words]]:
    """The layout with the lines that read best, and the words of each."""
    readings = _read(layout.lines, engine)
    sides = defaultdict(list)
    for line in layout.lines if engine.scout is engine else ():  # a cascade is too dear
        if line.rivals:
            sides[line.rivals].append(line)
    sides = {
        rivals: own
        for rivals, own in sides.items()
        if _length(rivals) > _LONGER * _length(own)
        or (len(rivals) > len(own) and own[0].fitted)  # it may bridge a gutter
        or any(min((w.confidence for w in readings[line]), default=0) < _SURE for line in own)
    }
    readings |= _read(list(chain(*sides)), engine)
    changes: dict[TextLine, Sequence[TextLine]] = {}
    for rivals, own in sides.items():
        ours, theirs = (
            sum(_worth(readings[line], line) for line in side) for side in (own, rivals)
        )
        if theirs > max(ours, 0) + _LEAD:
            changes |= dict.fromkeys(own, ()) | {own[0]: rivals}
    regions = (
        replace(region, lines=tuple(chain(*(changes.get(line, [line]) for line in region.lines))))
        for region in layout.regions
    )
    layout = replace(layout, regions=tuple(regions))
    return layout, [readings[line] for line in layout.lines]


def _read(lines: Sequence[TextLine], engine: Engine) -> dict[TextLine, Words]:
    return dict(zip(lines, engine.read(lines) if lines else (), strict=True))


def _length(lines: Iterable[TextLine]) -> float:
    """In pixels of the image, without margins."""
    return sum(o.scale * max(o.width - o.height / 2, 1) for o in (line.outline for line in lines))


def _worth(words: Words, line) -> float:
    return sum(
        (_MIX * word.confidence + (1 - _MIX) * glyph.confidence - _BREAK_EVEN + _INK * line.credit)
        * (1 if glyph.text.isalnum() else _MARK)
        for word in words
        for glyph in word.glyphs
    )
