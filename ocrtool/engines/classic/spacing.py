"""Gaps that look like spaces and are none, which shows only once a line has been read."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from ocrtool.engines.classic.language import Language
from ocrtool.page import Glyph, Word

# Figures stand in cells of one width, which a `1` does not fill. A space adds half a cell.
_SAME_NUMBER = 1.22  # steps from figure to figure
_SAME_NUMBER_IF_STEM = 1.12  # for an `I`, which may be a word
_USUAL_STEP = 0.72  # of a figure's height
_STEMS = ("I", "l", "|")  # what a `1` without serifs looks like

_TRAILING = (")", "®", "™")
_NEAR_MARK = 0.5  # of the line's height
_LEAST_SPACED = 4  # letters of a word that is taken to be letter-spaced
_WORD_GAP = 1.5  # times the usual gap between such letters
_BEARING = 0.15  # of a letter's height: the further paper beside a narrow one


def rejoined(words: Sequence[Word], language: Language) -> list[Word]:
    """`words` are one line's, from left to right."""
    if len(words) < 2:
        return list(words)
    words = _marks_attached(_numbers_joined(words, language.may_write("1")))
    return list(_unspaced(words, language.knows))


def _joined(words: Sequence[Word], *, known: bool = False) -> Word:
    glyphs = tuple(glyph for word in words for glyph in word.glyphs)
    return Word(glyphs, min(word.confidence for word in words), in_dictionary=known)


def _step(first: Glyph, second: Glyph) -> float:
    return (second.box.left + second.box.right - first.box.left - first.box.right) / 2


def _numbers_joined(words: Sequence[Word], has_one: bool) -> list[Word]:
    """`481 26` and `I 33 I`."""
    if not any(word.glyphs[0].text.isdigit() or word.glyphs[-1].text.isdigit() for word in words):
        return list(words)
    pairs = (pair for word in words for pair in pairwise(word.glyphs))
    steps = [_step(a, b) / a.box.height for a, b in pairs if (a.text + b.text).isdigit()]
    usual = median([*steps, _USUAL_STEP])
    joined = [words[0]]
    for word in words[1:]:
        before = joined[-1]
        last, first = before.glyphs[-1], word.glyphs[0]
        stems = [has_one and _is_stem(own) for own in (before.glyphs[::-1], word.glyphs)]
        digits = [last.text.isdigit(), first.text.isdigit()]
        heights = sorted(glyph.box.height for glyph in (last, first))
        reach = (_SAME_NUMBER if all(digits) else _SAME_NUMBER_IF_STEM) * usual * heights[1]
        is_pair = any(digits) and sum(digits) + sum(stems) == 2 and heights[0] > 0.8 * heights[1]
        if is_pair and _step(last, first) < reach:
            pair = (replace(g, text="1") if g.text in _STEMS else g for g in (last, first))
            glyphs = (*before.glyphs[:-1], *pair, *word.glyphs[1:])
            joined[-1] = Word(glyphs, min(before.confidence, word.confidence))
        else:
            joined.append(word)
    return joined


def _is_stem(glyphs: Sequence[Glyph]) -> bool:
    """Whether the first glyph is a bare stroke with no letter beside it."""
    return glyphs[0].text in _STEMS and not (len(glyphs) > 1 and glyphs[1].text.isalpha())


def _marks_attached(words: Sequence[Word]) -> list[Word]:
    """`( 702 )`, and a dash that is typed as `- -`."""
    joined = [words[0]]
    for word in words[1:]:
        last, first = joined[-1].glyphs[-1], word.glyphs[0]
        is_dash = last.text == first.text == "-"
        if last.text == "(" or first.text in _TRAILING or is_dash:
            tall = max(each.box.height for each in words)
            if first.box.left - last.box.right < _NEAR_MARK * tall:
                known = joined[-1].in_dictionary or word.in_dictionary
                joined[-1] = _joined([joined[-1], word], known=known)
                continue
        joined.append(word)
    return joined


def _unspaced(words: Sequence[Word], is_word: Callable[[str], bool]) -> Iterator[Word]:
    """`B E L L`. Only a dictionary can tell it from a row of letters, as on a sheet of samples."""
    run: list[Word] = []
    for word in (*words, None):
        if word and len(word.glyphs) <= 2 and word.glyphs[0].text.isalpha():
            run.append(word)
            continue
        for part in _evenly_spaced(run):
            text = "".join(each.text for each in part).rstrip(".,:")
            singles = sum(len(each.glyphs) == 1 for each in part)
            if len(text) >= _LEAST_SPACED and 2 * singles > len(part) and is_word(text):
                yield _joined(part, known=True)
            else:
                yield from part
        run = []
        if word:
            yield word


def _evenly_spaced(words: Sequence[Word]) -> Iterator[Sequence[Word]]:
    gaps = [b.box.left - a.box.right for a, b in pairwise(words)]
    widest = _WORD_GAP * median(gaps) + _BEARING * words[0].box.height if gaps else 0
    ends = [index for index, gap in enumerate(gaps, 1) if gap > widest]
    return (words[start:end] for start, end in pairwise([0, *ends, len(words)]))
