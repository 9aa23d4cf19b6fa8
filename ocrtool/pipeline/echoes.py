"""Detected lines may overlap at their ends, so that both read the letter that lies there."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrtool.engines.interface import Speck
from ocrtool.layout import boxes as bx
from ocrtool.layout.textline import TextLine
from ocrtool.page import Word

Words = tuple[Word, ...]

_WITHIN = 0.7  # of the echo's area


def with_echoes_as_specks(lines: Sequence[TextLine], readings: Sequence[Words]) -> list[Words]:
    """An echo is a lone glyph at a line's end that lies within the end word of another line."""
    result = list(readings)
    ends = [
        (index, place)
        for index, (line, words) in enumerate(zip(lines, readings, strict=True))
        if line.fitted and words
        for place in {0, len(words) - 1}
    ]
    words = [readings[index][place] for index, place in ends]
    if not any(len(word.glyphs) == 1 for word in words):
        return result
    boxes = np.concatenate(
        [lines[i].outline.boxes(np.array([w.box])) for (i, _), w in zip(ends, words, strict=True)]
    )
    for own, other in np.transpose(bx.meeting(boxes, boxes)).tolist():
        (index, place), word, host = ends[own], words[own], words[other]
        is_less = (len(word.glyphs), word.confidence) < (len(host.glyphs), host.confidence)
        if len(word.glyphs) == 1 and is_less and index != ends[other][0]:
            sides = boxes[own, 2:] - boxes[own, :2]
            shared = [bx.shared(boxes[[own]], boxes[other], axis)[0] for axis in (0, 1)]
            if np.prod(shared) > _WITHIN * np.prod(sides):
                echo = replace(word, glyphs=(Speck.of(word.glyphs[0]),))
                result[index] = (*result[index][:place], echo, *result[index][place + 1 :])
    return result
