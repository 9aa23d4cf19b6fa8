"""Which part of a transcript belongs to which line of a page."""

import re
from collections.abc import Sequence

import cv2
import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein
from rapidfuzz.fuzz import partial_ratio_alignment
from rapidfuzz.process import cdist

from ocrtool.layout.textline import InkLine
from ocrtool.support.arrays import Flags

_LEAST_AGREEMENT = 0.45  # of a line's characters with its part of the transcript
_SURE_AGREEMENT = 0.7  # ... where the order of the lines does not vouch for it
_WORD_GAP, _SURE_GAP = 0.35, 0.8  # x-heights

LINE_BREAK = "\n"
_TAKEN = "\0"


def outline_of_ink(line: InkLine) -> str:
    """What can be told of a line without reading it: an x for each mark, and the wide gaps."""
    stats = np.asarray(cv2.connectedComponentsWithStats(line.ink)[2])[1:]
    stats = stats[stats[:, cv2.CC_STAT_AREA] > 0.01 * line.x_height**2]
    left, width = stats[np.argsort(stats[:, 0])][:, [0, 2]].T
    gaps = (left[1:] - np.maximum.accumulate(left + width)[:-1]) / line.x_height
    gaps = gaps[gaps > -0.5 * width[1:] / line.x_height]  # not dots and accents
    usual = float(np.percentile(gaps, 35)) if len(gaps) else 0
    wide = min(max(_WORD_GAP, 1.8 * usual), _SURE_GAP)
    return "x" + "".join(" x" if gap > wide else "x" for gap in gaps)


def pair_unread(outlines: Sequence[str], truth: str) -> tuple[dict[int, range], int]:
    """Like `pair_lines`, for lines that no model can read."""
    if not outlines or not truth.strip():
        return {}, 0
    printed = [range(*line.span()) for line in re.finditer(r"[^\n]+", truth)]
    marks = re.sub(r"\S", "x", truth)
    if len(printed) < len(outlines) / 2:
        return _summed(_spans(outlines, marks))
    texts = [marks[span.start : span.stop] for span in printed]
    # A glyph may consist of several marks, and spaces may be typed between all glyphs or none.
    counts = np.array([line.count("x") for line in outlines])[:, None]
    ratios = counts / [text.count("x") for text in texts]
    usual = np.clip(np.median(counts) / np.median([t.count("x") for t in texts]), 0.7, 3)
    scores = np.exp(-2 * np.abs(np.log(ratios / usual)))
    scores += cdist(outlines, texts, scorer=Levenshtein.normalized_similarity)
    # On a sheet of glyphs that stand far apart, each looks like a word.
    apart = np.array([len(line.split()) for line in outlines])[:, None]
    scores[apart == [text.count("x") for text in texts]] = 2
    pairs = _best_pairs(scores / 2 - _LEAST_AGREEMENT / 2)
    agreed = sum(scores[line, text] / 2 * len(texts[text]) for line, text in pairs)
    return {line: printed[text] for line, text in pairs}, round(agreed)


def _best_pairs(gains: NDArray[np.float64]) -> list[tuple[int, int]]:
    """The pairs of a row and a column, both ascending, with the greatest summed gain."""
    rows, columns = gains.shape
    best = np.zeros((rows + 1, columns + 1))
    for row in range(rows):
        reached = np.maximum(best[row, 1:], best[row, :-1] + gains[row])
        best[row + 1, 1:] = np.maximum.accumulate(reached)
    pairs = []
    while rows and columns:
        if best[rows, columns] == best[rows - 1, columns]:
            rows -= 1
        elif best[rows, columns] == best[rows, columns - 1]:
            columns -= 1
        else:
            rows, columns = rows - 1, columns - 1
            pairs.append((rows, columns))
    return pairs


def pair_lines(observed: Sequence[str], truth: str) -> tuple[dict[int, range], int]:
    """The span of `truth` for each line that it has, and how many characters agree in all.

    `truth` has one character to a symbol. It may break its lines elsewhere than the page does,
    leave lines out, add some, and take blocks in another order.
    """
    spans = _spans(observed, truth)
    rest = truth.replace(LINE_BREAK, " ")
    for span, _ in spans.values():
        rest = _without(rest, span)
    # The lines that are out of order are looked for one by one, the least mistakable first.
    for line in sorted(set(range(len(observed))) - set(spans), key=lambda i: -len(observed[i])):
        if found := _search(observed[line], rest):
            spans[line], rest = found, _without(rest, found[0])
    return _summed(spans)


def _summed(spans: dict[int, tuple[range, int]]) -> tuple[dict[int, range], int]:
    return {line: span for line, (span, _) in spans.items()}, sum(n for _, n in spans.values())


def _without(text: str, span: range) -> str:
    return text[: span.start] + _TAKEN * len(span) + text[span.stop :]


def _search(line: str, text: str) -> tuple[range, int] | None:
    """The whole words of `text` that are most like `line`, if they are much like it."""
    found = partial_ratio_alignment(line, text, score_cutoff=100 * _SURE_AGREEMENT)
    if found is None or len(line) < 3:
        return None
    words = [
        word
        for word in re.finditer(f"[^ {_TAKEN}]+", text)
        if found.dest_start < word.end() and word.start() < found.dest_end
    ]
    ends = [(first.start(), last.end()) for first in words[:2] for last in words[-2:]]
    scores = [Levenshtein.normalized_similarity(text[start:stop], line) for start, stop in ends]
    agreement, (start, stop) = max(zip(scores, ends, strict=True), default=(0, (0, 0)))
    if agreement < _SURE_AGREEMENT or _TAKEN in text[start:stop]:
        return None
    return range(start, stop), round(agreement * (stop - start))


def _spans(observed: Sequence[str], truth: str) -> dict[int, tuple[range, int]]:
    """One edit alignment of the whole. Each word goes to the line that has most of its letters."""
    page = LINE_BREAK.join(observed)
    if not page.strip():
        return {}
    line_of = np.repeat(np.arange(len(observed)), [len(line) + 1 for line in observed])
    # Unless the transcript follows the printed lines, its breaks say no more than spaces do.
    as_printed = truth.strip().count(LINE_BREAK) + 1 >= len(observed) / 2
    sides = [text if as_printed else text.replace(LINE_BREAK, " ") for text in (page, truth)]
    owners, equal = np.full(len(truth), -1), np.zeros(len(truth), bool)
    for tag, start, end, truth_start, truth_end in Levenshtein.opcodes(*sides):
        if tag in ("equal", "replace"):
            owners[truth_start:truth_end] = line_of[start:end]
            equal[truth_start:truth_end] = tag == "equal"
    for unit in re.finditer(r"[^\n]+" if as_printed else r"\S+", truth):
        _vote(owners[unit.start() : unit.end()], equal[unit.start() : unit.end()], observed)
    owners[[character.isspace() for character in truth]] = -1
    spans = {}
    for line in np.unique(owners[owners >= 0]).tolist():
        first, last = np.flatnonzero(owners == line)[[0, -1]].tolist()
        text, seen = truth[first : last + 1].replace(LINE_BREAK, " "), observed[line]
        if (agreement := Levenshtein.normalized_similarity(text, seen)) >= _LEAST_AGREEMENT:
            spans[line] = range(first, last + 1), round(agreement * len(text))
    return spans


def _vote(owners: NDArray[np.int_], equal: Flags, observed: Sequence[str]) -> None:
    """Give a word or a line of the transcript to one line, unless it really covers several."""
    if not equal.any():
        owners[:] = owners.max()
        return
    lines, votes = np.unique(owners[equal], return_counts=True)
    covered = [n >= 0.5 * len(observed[line]) for line, n in zip(lines, votes, strict=True)]
    covered[votes.argmax()] = True
    anchors = np.flatnonzero(equal & np.isin(owners, lines[covered]))
    before = np.maximum(np.searchsorted(anchors, np.arange(len(owners)), "right") - 1, 0)
    owners[:] = owners[anchors[before]]
