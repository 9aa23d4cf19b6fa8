"""What Unicode says of a model's symbols. Nothing here, or anywhere else, names a language."""

import unicodedata
from collections.abc import Mapping
from enum import IntEnum, IntFlag

import numpy as np

from ocrtool.formats.syllables import Setting
from ocrtool.formats.unicharset import Unicharset
from ocrtool.support.arrays import Ints

# As the names of their letters begin.
_WITH_HEADLINE = ("DEVANAGARI", "BENGALI", "GURMUKHI")
_SQUARE_WITH_SPACES = ("HANGUL",)


class Group(IntEnum):
    """The kinds of symbol that a word keeps to."""

    SYLLABLE = 0
    SMALL = 1  # a letter of an alphabet
    CAPITAL = 2
    DIGIT = 3
    MARK = 4


class Pose(IntFlag):
    """How a symbol stands in a column."""

    UPRIGHT = 1
    LYING = 2  # along it, as brackets and the words of an alphabet do
    STOP = 4  # upright, but elsewhere in its square than in a row


def poses_of(symbol: str) -> Pose:
    category = unicodedata.category(symbol[0])
    if is_wide(symbol):
        if category == "Po" or " SMALL " in unicodedata.name(symbol[0], ""):
            return Pose.STOP
        if category == "Lo":
            return Pose.UPRIGHT
    upright = category in ("Nd", "Lu", "No", "Nl", "Lm", "So")
    return Pose.LYING | Pose.UPRIGHT if upright else Pose.LYING


def is_wide(symbol: str) -> bool:
    return unicodedata.east_asian_width(symbol[0]) in "WF"


def setting_of(symbol: str) -> Setting | None:
    """None for all but the letters of the scripts that are read as syllables."""
    if unicodedata.category(symbol[0]) not in ("Lo", "Lm", "Nl", "Mn", "Mc"):
        return None
    if is_wide(symbol):
        return Setting.SQUARE
    return Setting.HANGING if unicodedata.name(symbol[0], "").startswith(_WITH_HEADLINE) else None


def main_setting(counts: Mapping[str, float]) -> Setting | None:
    """The setting that most letters of a text have, given how often each symbol occurs."""
    votes: dict[Setting | None, float] = {None: 0}
    for symbol, count in counts.items():
        if symbol[0].isalpha():
            votes[setting_of(symbol)] = votes.get(setting_of(symbol), 0) + count
    return max(votes, key=votes.__getitem__)


def group_of(symbol: str) -> Group:
    if setting_of(symbol) is not None:
        return Group.SYLLABLE
    if symbol[0].isalpha():
        return Group.CAPITAL if symbol.isupper() else Group.SMALL
    return Group.DIGIT if symbol.isdecimal() else Group.MARK


def is_unspaced(symbol: str) -> bool:
    """Whether words of this symbol's script follow each other without spaces."""
    return is_wide(symbol) and not unicodedata.name(symbol[0], "").startswith(_SQUARE_WITH_SPACES)


def folded(unicharset: Unicharset) -> Ints:
    """The id that stands for each in n-grams: a small letter for a capital, zero for a digit."""
    ids = unicharset.ids

    def plain(text: str) -> str:
        if len(text) == 1 and text.isdecimal():
            return chr(ord(text) - int(text))
        return text.lower()

    return np.array([ids.get(plain(text), index) for text, index in ids.items()], np.int32)
