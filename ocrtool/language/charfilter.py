"""Which of a model's symbols the whitelist, blacklist and unblacklist leave."""

import unicodedata

import numpy as np

from ocrtool.formats.unicharset import Unicharset
from ocrtool.settings import LanguageSettings
from ocrtool.support.arrays import Flags


def allowed_unichars(unicharset: Unicharset, settings: LanguageSettings) -> Flags:
    """For each id, whether it may be output. The space and the markers never are: they are False.

    Word gaps are therefore no business of the lists, and a whitelist need not name the space.
    """
    allowed = np.array([unichar.is_text for unichar in unicharset], np.bool_)
    chosen = np.ones_like(allowed)
    if settings.whitelist:
        chosen = _named(unicharset, settings.whitelist, by_parts=True)
    if settings.blacklist:
        chosen &= ~_named(unicharset, settings.blacklist)
    if settings.unblacklist:
        chosen |= _named(unicharset, settings.unblacklist)
    return allowed & chosen


def _named(unicharset: Unicharset, listed: str, *, by_parts: bool = False) -> Flags:
    """The symbols that occur in the list or, `by_parts`, whose every code point does."""
    listed = f"{listed} {unicodedata.normalize('NFC', listed)}"
    points = set(listed) if by_parts else set()
    return np.array([u.text in listed or points.issuperset(u.text) for u in unicharset], np.bool_)
