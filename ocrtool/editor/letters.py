"""The palette's letters: those of the labels that a keyboard may lack, and any by its name."""

import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from ocrtool.editor.images import KINDS, Image
from ocrtool.errors import OcrError

_MOST = 200
_CODE = re.compile(r"(?:U\+|\\U|0X)?([0-9A-F]{2,8})")


def letters_in(images: Iterable[Image]) -> dict[str, str]:
    """The commonest beyond ASCII, with their names, in Unicode's order."""
    counts: Counter[str] = Counter()
    for image in images:
        for kind in KINDS:
            with suppress(OcrError):  # it is told when the file is opened
                counts.update(image.text(kind))
    rare = (letter for letter, _ in counts.most_common() if not letter.isascii())
    return _named(sorted(list(filter(_can_be_typed, rare))[:_MOST]))


def find_letters(query: str) -> dict[str, str]:
    """By a code, such as U+017F or 17f, or by words of a name, such as "long s"."""
    words = query.upper().split()
    found = [letter for letter in query if not letter.isascii()]
    if (code := _CODE.fullmatch("".join(words))) and int(code[1], 16) <= sys.maxunicode:
        found.append(chr(int(code[1], 16)))
    if words and not code:
        names = _names()
        matches = (c for c, name in names.items() if all(f" {word} " in name for word in words))
        found += sorted(matches, key=lambda letter: len(names[letter]))
    return _named(list(filter(_can_be_typed, found))[:_MOST])


@cache
def _names() -> dict[str, str]:
    names = ((chr(code), unicodedata.name(chr(code), "")) for code in range(0x20000))
    return {letter: f" {name} " for letter, name in names if name and not name.startswith("CJK U")}


def _can_be_typed(letter: str) -> bool:
    """Private-use letters count, since historical fonts have many."""
    is_control = unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufeff\ufffe\uffff"
    return not is_control and not letter.isspace()


def _named(letters: Iterable[str]) -> dict[str, str]:
    return {letter: unicodedata.name(letter, "").capitalize() for letter in letters}
