"""Unicode's bidirectional algorithm, for symbols of one or more characters.

python-bidi's `get_display` returns only a string, and boxes must move with their symbols, so its
stages are called one by one. Control characters count as neutral, and brackets are not paired.
The library is imported late, since most text has no use for it.
"""

import unicodedata
from collections.abc import Sequence
from typing import Any

_RIGHT_TO_LEFT = frozenset({"R", "AL"})
_STRONG = _RIGHT_TO_LEFT | {"L"}
_PLAIN_CLASSES = _STRONG | {"EN", "AN", "ES", "CS", "ET", "NSM"}


def levels_of(symbols: Sequence[str], right_to_left: bool | None = None) -> list[int]:
    """The embedding level of each symbol of a paragraph; odd levels run right to left.

    The paragraph runs as its first letter does, unless `right_to_left` says which way.
    """
    classes = [_class_of(symbol) for symbol in symbols]
    if not right_to_left and _RIGHT_TO_LEFT.isdisjoint(classes):
        return [0] * len(symbols)
    if right_to_left is None:
        right_to_left = next(name for name in classes if name in _STRONG) != "L"
    return _levels(classes, right_to_left)


def visual_order(levels: Sequence[int]) -> list[int]:
    """The places of one line's symbols, from left to right."""
    if not any(levels):
        return list(range(len(levels)))
    from bidi import algorithm

    # python-bidi 0.7 needs a "ch". A space keeps it from moving marks with their letters.
    symbols: list[dict[str, Any]] = [
        {"ch": " ", "level": level, "place": place} for place, level in enumerate(levels)
    ]
    algorithm.reverse_contiguous_sequence(symbols, 0, len(symbols) - 1, max(levels), 1)
    return [symbol["place"] for symbol in symbols]


def logical_order(symbols: Sequence[str], right_to_left: bool) -> list[int]:
    """The places of a line's symbols, which are given from left to right, in the order of reading.

    The algorithm has no exact inverse, but nearly undoes itself. A number belongs to the text
    before it, so the line is scanned in the direction of the text that is embedded in it.
    """
    if not right_to_left:
        return visual_order(levels_of(symbols[::-1], False)[::-1])
    classes = [_class_of(symbol) for symbol in symbols]
    letter = "AL" if "AL" in classes else "R"
    for place, symbol in enumerate(symbols):
        if classes[place] == "NSM" and "\u0590" <= symbol < "\u0900":
            classes[place] = letter  # a vowel mark, whose letter is on its right
    # Digits after an Arabic letter do not hold on to signs such as %. Here, after is to the left,
    # so a letter is imagined at the left end, and the rightmost one affects nothing.
    if letter == "AL":
        classes[-1 - classes[::-1].index("AL")] = "R"
    return visual_order(_levels([letter, *classes], True)[1:])


def _class_of(symbol: str) -> str:
    name = unicodedata.bidirectional(symbol[:1] or " ")
    return name if name in _PLAIN_CLASSES else "ON"


def _levels(classes: Sequence[str], right_to_left: bool) -> list[int]:
    from bidi import algorithm

    storage = algorithm.get_empty_storage()
    storage["base_level"] = int(right_to_left)
    storage["chars"] = [{"level": int(right_to_left), "type": name} for name in classes]
    algorithm.calc_level_runs(storage)
    algorithm.resolve_weak_types(storage, debug=False)
    algorithm.resolve_neutral_types(storage, debug=False)
    algorithm.resolve_implicit_levels(storage, debug=False)
    return [symbol["level"] for symbol in storage["chars"]]
