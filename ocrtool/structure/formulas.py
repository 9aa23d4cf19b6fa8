"""Displayed formulas: signs and single letters on several levels, set off from the prose.

One that runs along a single baseline, such as 2 + 2 = 4, reads well as text and stays so.
"""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.structure.chunks import Chunk, text_boxes
from ocrtool.structure.figures import Figure, prose_lines
from ocrtool.structure.style import monospaced_share

_RELATION = re.compile(r"[=≤≥≈≡≠∼∝∈⊂→⇒∑∏∫]")
_WORD = re.compile(r"[^\W\d_Α-ω\U0001d400-\U0001d7ff]{4,}")
_FUNCTIONS = re.compile(r"(?:arg|soft)?(?:max|min)|(?:arc)?(?:sin|cos|tan)h?|where|otherwise")
_ON_BASELINE = re.compile(r"[0-9A-IK-PR-Za-ehik-or-x\U0001d434-\U0001d452\U0001d458-\U0001d465]")
_ADDRESS = re.compile(r"://|www\.|\?\w+=")
_NUMBER = re.compile(r"\((?:[A-Z]\.?)?\d{1,3}(?:\.\d{1,3})?[a-z]?\)")
_PROSE_REACH = 8.0  # sizes, up and down


def find_formulas(chunks: Sequence[Chunk], size: float) -> list[Figure]:
    signs = np.array([not _is_wordy(chunk.text) for chunk in chunks], np.bool_)
    if not any(_RELATION.search(chunk.text) for chunk in compress(chunks, signs)):
        return []
    text, prose = text_boxes(chunks), prose_lines(chunks) & ~signs
    numbers = np.array([_NUMBER.fullmatch(chunk.text) is not None for chunk in chunks])
    formulas, free = [], np.ones(len(chunks), np.bool_)
    for box in bx.padded(
        bx.merged(bx.padded(text[signs & ~numbers], 1.6 * size, 0.45 * size), 0),
        -1.6 * size,
        -0.45 * size,
    ):
        own = (bx.containing(box[None], *bx.centres(text)) == 0) & free
        parts = list(compress(chunks, own))
        level = bx.overlap(text, box, 1) > 0.3 * size
        column = text[
            prose
            & (bx.overlap(text, box, 0) > 0)
            & (bx.overlap(text, box, 1) > -_PROSE_REACH * size)
        ]
        if not parts or not len(column) or (own & ~signs).any() or not _is_formula(parts, size):
            continue
        left, _, right, _ = bx.around(column)
        beside = level & ~own & (text[:, 2] > left) & (text[:, 0] < right)
        if box[0] > left + size and not (beside & ~signs).any():
            own |= level & numbers & free & (text[:, 0] > box[2]) & (text[:, 0] < right + 3 * size)
            free &= ~own
            formulas.append(
                Figure(
                    "formula",
                    bx.padded(np.array([bx.around(text[own])]), 0, 0.6 * size)[0],
                    list(compress(chunks, own)),
                )
            )
    return formulas


def _is_wordy(text: str) -> bool:
    """Whether words make up much of a text. More must if it has a relation sign, such as =."""
    words = sum(len(word) for word in _WORD.findall(text) if not _FUNCTIONS.fullmatch(word))
    return words > (0.45 if _RELATION.search(text) else 0.3) * len(text) and len(text) > 7


def _is_formula(parts: Sequence[Chunk], size: float) -> bool:
    text = " ".join(part.text for part in parts)
    numbers = sum(cues.is_number(part.text) for part in parts)
    if _ADDRESS.search(text) or not _RELATION.search(text) or numbers > max(0.6 * len(parts), 4):
        return False
    if len(text) > 12 and monospaced_share(parts) > 0.5:
        return False  # code
    steps = (
        np.diff(np.sort([piece.y(part.middle) for part in parts for piece in part.pieces])) / size
    )
    if ((steps > 0.25) & (steps < 1.35)).any():
        return True  # closer than lines are: a fraction, or limits
    words = [word for part in parts for word in part.words]
    is_illegible = sum(word.confidence for word in words) < 80 * len(words)
    return is_illegible or any(_has_sub_or_superscript(part) for part in parts)


def _has_sub_or_superscript(part: Chunk) -> bool:
    """Whether a letter or digit is raised or lowered."""
    feet = [
        glyph.box.bottom
        for word in part.words
        for glyph in word.glyphs
        if _ON_BASELINE.match(glyph.text)
    ]
    return bool(feet) and bool(np.abs(np.diff(feet)).max(initial=0) > 0.2 * part.size)
