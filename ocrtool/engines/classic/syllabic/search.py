"""What the search knows of a model's language, gathered into tables."""

import math
from dataclasses import replace
from enum import IntEnum

import numpy as np

from ocrtool.engines.classic.syllabic import symbols
from ocrtool.engines.classic.syllabic._search import Search
from ocrtool.engines.classic.syllabic.costs import Costs
from ocrtool.engines.classic.syllabic.symbols import Group
from ocrtool.formats.syllables import Ngrams
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import Unicharset
from ocrtool.language.lexicon import TokenKind, build_lexicon
from ocrtool.settings import Settings
from ocrtool.support.arrays import Floats, Ints

_WIDTH, _STRICT_WIDTH = 16, 200  # readings in a beam
_MIXED_WORD = 6.0  # for a change of script or case inside a word
_UNSPACED_WORDS = 7.0  # for two words that touch, in a script that has spaces
_STRAY_MARK = 3.0  # for an ASCII mark after a wide symbol; the reverse is commoner
_CAPITAL = 1.0


class Joint(IntEnum):
    """How a symbol follows the one before it."""

    WITHIN = 0  # a word
    ABUTTING = 1  # it begins a word, with no space
    SPACED = 2


class Language:
    def __init__(
        self,
        model: TrainedData,
        unicharset: Unicharset,
        ngrams: Ngrams,
        costs: Costs,
        settings: Settings,
    ) -> None:
        self.texts = texts = list(unicharset.ids)
        self.ids = unicharset.ids
        self.groups = groups = np.array(list(map(symbols.group_of, texts)), np.int32)
        self.unspaced = np.array(list(map(symbols.is_unspaced, texts)))
        # Marks and numbers are words of their own here, which the n-grams know.
        wanted = replace(settings.language, punctuation=False, numbers=False)
        lexicon = build_lexicon(model, unicharset, wanted)
        self.strict = lexicon.strict
        has_words = lexicon.has(TokenKind.WORD) or lexicon.has(TokenKind.FREQUENT_WORD)
        unknown = math.inf if lexicon.strict else costs.unknown_word * has_words
        weight = costs.language * (settings.classic.ngrams and not lexicon.strict)
        folded = symbols.folded(unicharset)
        extras = math.log(10) * (groups == Group.DIGIT) + _CAPITAL * (groups == Group.CAPITAL)
        has_spaces = not self.unspaced[groups == Group.SYLLABLE].any()
        is_narrow = np.array([text.isascii() and not has_spaces for text in texts])
        is_stop = np.array([symbols.poses_of(text) == symbols.Pose.STOP for text in texts])
        self.search = Search(
            lexicon=lexicon,
            ngrams=ngrams,
            folded=folded,
            extras=(weight * extras).astype(np.float32),
            groups=groups + (is_narrow & (groups == Group.MARK)).astype(np.int32),
            unspaced=self.unspaced.view(np.uint8),
            stops=(is_stop & (groups == Group.MARK)).view(np.uint8),
            others=np.where(groups == Group.DIGIT, -1, folded).astype(np.int32),
            spellings=_spellings(unicharset),
            joints=_joints(costs, has_spaces),
            kind_costs=np.array([unknown, 0, 0, 0, 0, *[costs.user_word] * 2], np.float32),
            language_weight=weight,
            space_weight=costs.spacing,
            pitch_weight=costs.off_pitch,
            beam=math.inf if lexicon.strict else costs.beam,
            width=_STRICT_WIDTH if lexicon.strict else _WIDTH,
        )


def _spellings(unicharset: Unicharset) -> Ints:
    """The ids, then -1, that word graphs spell each symbol with: a cluster may be several."""
    spelt = [unicharset.encode(text) or [index] for text, index in unicharset.ids.items()]
    longest = max(map(len, spelt))
    return np.array([ids + [-1] * (longest - len(ids)) for ids in spelt], np.int32)


def _joints(costs: Costs, has_spaces: bool) -> Floats:
    """The cost of each `Joint` between a symbol of one `Group` and one of another.

    One more group has the ASCII marks of a script that has wide ones of its own.
    """
    scripts, narrow = np.array([0, 1, 1, 2, -1, -1]), len(Group)
    changes = (scripts[:, None] != scripts) & (scripts[:, None] >= 0) & (scripts >= 0)
    within = np.full(changes.shape, _MIXED_WORD)
    for group in (Group.SYLLABLE, Group.SMALL, Group.CAPITAL, Group.DIGIT):
        within[group, group] = 0
    within[Group.CAPITAL, Group.SMALL] = 0
    spaced = costs.script_change * changes
    spaced[Group.SYLLABLE, Group.DIGIT] = spaced[Group.DIGIT, Group.SYLLABLE] = (
        costs.script_change / 2
    )
    spaced[[Group.SYLLABLE, Group.MARK, narrow], narrow] = _STRAY_MARK
    if not has_spaces:
        spaced[[Group.SMALL, Group.CAPITAL, Group.DIGIT], Group.MARK] = _STRAY_MARK / 2
    abutting = spaced + _UNSPACED_WORDS * ((scripts[:, None] == scripts) & (scripts >= 0))
    if has_spaces:
        abutting += _UNSPACED_WORDS / 2 * changes
    abutting[Group.SYLLABLE, Group.SYLLABLE] = costs.compound
    spaced[Group.SYLLABLE, Group.SYLLABLE] = costs.bearings * costs.spacing
    return np.array([within, abutting, spaced], np.float32)
