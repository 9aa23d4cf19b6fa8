"""What the word search knows of a model's language, gathered into tables."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ocrtool.engines.classic import _search
from ocrtool.engines.classic.classifier import Classifier
from ocrtool.engines.classic.costs import COSTS
from ocrtool.formats.dawg import parse_dawg
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharambigs import Ambiguity, parse_unicharambigs
from ocrtool.formats.unicharset import Kind, Unichar, Unicharset
from ocrtool.language import wordforms
from ocrtool.language.ambiguities import Ambiguities
from ocrtool.language.lexicon import Lexicon, TokenKind, build_lexicon
from ocrtool.language.ngrams import Trigrams, count_trigrams
from ocrtool.settings import Settings
from ocrtool.support.arrays import Flags, Ints

DOCUMENT_WORD = len(TokenKind)  # the search's name for a word that the page itself supplied

_LIGATURES = {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "ﬅ": "st", "ﬆ": "st"}
_BEAM_WIDTHS = (5, 10)  # readings kept in the free lane and in the dictionary lane
_STRICT_WIDTHS = (1, 200)
_FIGURE_SLACK = 0.13  # x-heights of paper on each side of a `1` that is as wide as other figures


class Language:
    def __init__(self, model: TrainedData, classifier: Classifier, settings: Settings) -> None:
        unicharset = classifier.model.unicharset
        self._model, self.unicharset, self._settings = model, unicharset, settings.language
        self.lexicon = lexicon = build_lexicon(model, unicharset, settings.language)
        # A ligature is written as its letters, so that the text can be searched.
        self.texts = [_LIGATURES.get(unichar.text, unichar.text) for unichar in unicharset]
        self.ambiguities = Ambiguities(_rules(model, unicharset, classifier.allowed), self.is_word)
        self._small = [unicharset.ids.get(u.text.lower(), i) for i, u in enumerate(unicharset)]
        self.allowed = classifier.allowed
        self.roles = np.array([wordforms.role_of(unichar) for unichar in unicharset], np.int32)
        self.has_words = lexicon.has(TokenKind.WORD) or lexicon.has(TokenKind.FREQUENT_WORD)
        trigrams = Trigrams.neutral(len(unicharset))
        if settings.classic.ngrams and lexicon.has(TokenKind.WORD):
            place = model.place("word-dawg")
            words = parse_dawg(model["word-dawg"], place, big_endian=model.big_endian)
            trigrams = count_trigrams(words, unicharset)
        # A model without any words may be for plates, meters or codes, where shape is everything.
        wordless = "word-dawg" not in model and "freq-dawg" not in model
        self.shape_trust = (
            COSTS.wordless if wordless else 1.0 if classifier.is_fused else COSTS.unfused
        )
        form_weights = np.array([COSTS.form, COSTS.known_form], np.float32)
        rarities = np.array([wordforms.rarity_of(unichar) for unichar in unicharset], np.float32)
        rarities *= COSTS.rarity
        rarities[self.roles == wordforms.Role.DIGIT] = COSTS.digit
        self.tables = _search.Language(
            lexicon=lexicon,
            roles=self.roles,
            others=np.array([_stand_in(unichar, unicharset) for unichar in unicharset], np.int32),
            spellings=_spellings(unicharset),
            rarities=rarities,
            slacks=np.array([_FIGURE_SLACK * (u.text == "1") for u in unicharset], np.float32),
            symbols=trigrams.symbols,
            trigrams=trigrams.costs,
            trigram_weights=np.array([COSTS.trigram, COSTS.known_trigram], np.float32),
            next_forms=wordforms.NEXT_FORMS,
            form_costs=form_weights[:, None, None] * wordforms.FORM_COSTS,
            kind_costs=np.array(_kind_costs(self.has_words), np.float32),
            short_costs=np.array([0, 1, 1, 0.4, 0], np.float32) * np.float32(COSTS.short_word),
            joiner=wordforms.Role.JOINER,
            widths=_STRICT_WIDTHS if lexicon.strict else _BEAM_WIDTHS,
            beam=np.inf if lexicon.strict else COSTS.beam,
        )

    def is_word(self, ids: list[int]) -> bool:
        """Whether a dictionary has these characters as they are, or with small letters."""
        spellings = {tuple(ids), tuple(map(self._small.__getitem__, ids))}
        return any(self.lexicon.kind_of(spelling) >= TokenKind.WORD for spelling in spellings)

    def knows(self, text: str) -> bool:
        ids = self.unicharset.encode(text)
        return ids is not None and self.is_word(ids)

    def may_write(self, text: str) -> bool:
        return text in self.unicharset.ids and bool(self.allowed[self.unicharset.ids[text]])

    def document_lexicon(self, words: Iterable[str]) -> Lexicon | None:
        """The words that a page has added to the model's, within the model's punctuation."""
        listed = tuple(sorted(set(words)))
        if not listed or not self.has_words:
            return None
        only_these = replace(
            self._settings, user_words=listed, user_patterns=(),
            system_words=False, frequent_words=False, numbers=False,
        )  # fmt: skip
        return build_lexicon(self._model, self.unicharset, only_these)


def _rules(model: TrainedData, unicharset: Unicharset, allowed: Flags) -> list[Ambiguity]:
    if "unicharambigs" not in model:
        return []
    text, place = model.text("unicharambigs"), model.place("unicharambigs")
    rules = parse_unicharambigs(text, place, unicharset)
    return [rule for rule in rules if all(allowed[unichar] for unichar in rule.right)]


def _kind_costs(has_words: bool) -> list[float]:
    """By `TokenKind`, then for a document word."""
    unknown = COSTS.unknown_word if has_words else COSTS.number
    user = unknown - COSTS.unknown_word + COSTS.user_word
    return [
        unknown, COSTS.marks, COSTS.number, COSTS.word, COSTS.frequent_word,
        user, user, COSTS.document_word,
    ]  # fmt: skip


def _stand_in(unichar: Unichar, unicharset: Unicharset) -> int:
    """What else a character spells in a dictionary: a capital its small letter, ’ the plain '."""
    if unichar.kind & Kind.UPPER:
        return unicharset.ids.get(unichar.text.lower(), -1)
    return unicharset.ids.get({"'": "’", "’": "'"}.get(unichar.text, unichar.normed), -1)


def _spellings(unicharset: Unicharset) -> Ints:
    """(U, 3): the ids of a ligature's letters, or else the unichar's own, then -1."""
    spellings = np.full((len(unicharset), 3), -1, np.int32)
    spellings[:, 0] = np.arange(len(unicharset))
    for ligature, letters in _LIGATURES.items():
        ids = [unicharset.ids.get(letter, -1) for letter in letters]
        if ligature in unicharset.ids and min(ids) >= 0:
            spellings[unicharset.ids[ligature], : len(ids)] = ids
    return spellings
