"""`-l eng+ppocr`: a fast engine reads every line, and a strong one only the phrases in doubt.

The two readings of a phrase are aligned by their text, and merged word by word.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from rapidfuzz.distance import Levenshtein

from ocrtool.engines.interface import Engine, Speck, preferring
from ocrtool.engines.phrases import Phrase, PhraseEngine, phrases_in_doubt, size_of
from ocrtool.language.direction import is_unspaced
from ocrtool.layout.textline import TextLine
from ocrtool.page import Glyph, Word

Words = tuple[Word, ...]

# Confidences of the fast engine's words
_SURE = 90.0  # no other reading replaces it
_DOUBTED, _DOUBTED_ON_CLEAN = 85.0, 70.0  # below this, it is read again
_CLEAN_SHARE, _CLEAN_WORDS = 0.85, 100  # a clean page has so many sure words, of at least so many
_TRUST = 40.0  # points added to the strong engine's word
_TRUST_OVER_KNOWN, _TELLING_WORD = -10.0, 4  # if ours is a dictionary word of so many letters
_SURE_ALONE = 90.0  # a lone character that only the strong engine sees
# Mean confidences of a phrase's glyphs
_LEGIBLE, _LEGIBLE_TEXT = 75.0, 30.0  # the second if it is surely text, as hard handwriting is
_LONG = 10  # characters, that show it to be
_COUNTABLE = 80.0  # the reading has about the right length

_TINY, _DISCOUNT = 11.0, 10.0  # pixels of a letter's height; points that its words lose

# A character that the fast engine lacks
_CERTAIN, _TELLING = 95.0, 3  # so many letters, read so well, show another language
_ODDS = 30  # else it must be so many times likelier than one that it has


class Cascade(Engine):
    reads_pixels = True

    def __init__(self, fast: Engine, strong: PhraseEngine) -> None:
        self.fast, self._strong = fast, strong
        self.characters = fast.characters | strong.characters
        self.needs_detail, self.reads_columns = fast.needs_detail, fast.reads_columns
        letters = set(filter(str.isalpha, "".join(fast.characters)))
        self._lacking = letters - strong.characters
        self._lacks_script = 3 * len(self._lacking) > len(letters)

    @property
    def scout(self) -> Engine:
        return self.fast

    def read(self, lines: Sequence[TextLine]) -> list[Words]:
        readings = list(map(_discounted, self.fast.read(lines), lines))
        sure = [word.confidence >= _SURE for words in readings for word in words]
        is_clean = len(sure) > _CLEAN_WORDS and sum(sure) > _CLEAN_SHARE * len(sure)
        bar = _DOUBTED_ON_CLEAN if is_clean else _DOUBTED
        asked = [
            (
                index,
                phrase._replace(length=_length(own) if not line.ink and line.unit == "line" else 0),
            )
            for index, (line, words) in enumerate(zip(lines, readings, strict=True))
            for phrase in phrases_in_doubt(line, words, {w for w in words if w.confidence < bar})
            if self._may_replace(own := _within(words, phrase))
        ]
        answers = self._in_first_language(self._strong.read_phrases([p for _, p in asked]))
        for (index, phrase), answer in zip(asked, answers, strict=True):
            old, words = _within(readings[index], phrase), readings[index]
            at = words.index(old[0]) if old else sum(_middle(w) < phrase.left for w in words)
            rest = (word for word in words[at:] if word not in old)
            readings[index] = (*words[:at], *_merged(old, answer, phrase), *rest)
        return readings

    def _may_replace(self, words: Words) -> bool:
        """The strong engine reads a script that it lacks as look-alikes, and with confidence."""
        text = _letters(words)
        is_other = not text or any(map(str.isalnum, text)) or not self._lacks_script
        return is_other and self._lacking.isdisjoint(text)

    def _in_first_language(self, answers: list[Words]) -> list[Words]:
        """Unless the page shows other letters beyond doubt, the fast engine's are the likelier."""
        known = self.fast.characters
        glyphs = (glyph for words in answers for word in words for glyph in word.glyphs)
        foreign = (glyph for glyph in glyphs if glyph.text not in known and glyph.text.isalpha())
        if sum(glyph.confidence > _CERTAIN for glyph in foreign) >= _TELLING:
            return answers

        def likelier(glyph: Glyph) -> Glyph:
            if glyph.text in known:
                return glyph
            for other in glyph.alternatives:
                if other.text in known and _ODDS * other.confidence > glyph.confidence:
                    return preferring(glyph, other.text)
            is_icon = is_unspaced(glyph.text) and glyph.confidence < _CERTAIN
            return Speck.of(glyph) if is_icon else glyph

        return [
            tuple(replace(word, glyphs=tuple(map(likelier, word.glyphs))) for word in words)
            for words in answers
        ]


def _discounted(words: Words, line: TextLine) -> Words:
    """A fast engine is too sure of numbers and names in tiny print, and of words alone."""
    if line.unit == "word":
        return tuple(
            replace(w, confidence=max(w.confidence - _DISCOUNT, 0), in_dictionary=False)
            for w in words
        )
    if line.outline.scale * size_of(line) >= _TINY:
        return words
    return tuple(
        word
        if word.in_dictionary
        else replace(word, confidence=max(word.confidence - _DISCOUNT, 0))
        for word in words
    )


def _middle(word: Word) -> float:
    return (word.glyphs[0].box.left + word.glyphs[-1].box.right) / 2


def _within(words: Words, phrase: Phrase) -> Words:
    return tuple(filter(phrase.holds, words))


def _mean_confidence(words: Words) -> float:
    confidences = [glyph.confidence for word in words for glyph in word.glyphs]
    return sum(confidences) / max(len(confidences), 1)


def _length(words: Words) -> int:
    """In characters of the usual width; 0 if the reading is too poor to tell."""
    if _mean_confidence(words) < _COUNTABLE or any(is_unspaced(word.text) for word in words):
        return 0
    return sum(len(word.glyphs) + 1 for word in words)


def _merged(fast: Words, strong: Words, phrase: Phrase) -> Words:
    line = phrase.line
    is_text = line.unit != "line" or len(_letters(strong)) >= _LONG
    if _mean_confidence(strong) >= (_LEGIBLE_TEXT if is_text else _LEGIBLE):
        return tuple(word for piece in _pieces(fast, strong) for word in _better(*piece))
    if line.unit != "line" or (line.ink and not line.doubt):
        return fast or strong
    # Neither can read it, and layout did not vouch for it.
    return tuple(w if w.confidence >= _SURE else _as_dirt(w) for w in fast or strong)


def _pieces(fast: Words, strong: Words) -> Iterator[tuple[Words, Words]]:
    """Cut where both begin a word at the same place of their aligned texts."""
    ours, theirs = (
        {at: index for index, at in enumerate(accumulate((len(w.text) for w in words), initial=0))}
        for words in (fast, strong)
    )
    cuts = {(0, 0), (len(fast), len(strong))}
    for step in Levenshtein.opcodes(_letters(fast), _letters(strong)):
        if step.tag in ("equal", "replace"):
            shift = step.dest_start - step.src_start
            places = (at for at in range(step.src_start, step.src_end + 1) if at + shift in theirs)
            cuts |= {(ours[at], theirs[at + shift]) for at in places if at in ours}
    for (a, b), (c, d) in pairwise(sorted(cuts)):
        yield fast[a:c], strong[b:d]


def _letters(words: Words) -> str:
    return "".join(word.text for word in words)


def _folded(words: Words) -> str:
    return _letters(words).replace("O", "0")


def _better(ours: Words, theirs: Words) -> Words:
    mine, other = (min((word.confidence for word in words), default=0) for words in (ours, theirs))
    if not theirs:
        return ours if mine >= _SURE else tuple(map(_as_dirt, ours))
    if _letters(ours) == _letters(theirs):  # both miss more spaces than they invent
        words = max(ours, theirs, key=lambda words: sum(word.space_before for word in words))
        return tuple(replace(word, confidence=max(word.confidence, mine, other)) for word in words)
    if len(ours) > len(theirs) and _folded(ours) == _folded(theirs):
        return ours  # a lone O before a number is no zero at its head
    if not ours and len(_letters(theirs)) == 1 and other < _SURE_ALONE:
        return tuple(map(_as_dirt, theirs))
    is_known = len(ours) == 1 and ours[0].in_dictionary and len(ours[0].glyphs) >= _TELLING_WORD
    return (
        ours if mine >= min(_SURE, other + (_TRUST_OVER_KNOWN if is_known else _TRUST)) else theirs
    )


def _as_dirt(word: Word) -> Word:
    return replace(word, glyphs=tuple(map(Speck.of, word.glyphs)))
