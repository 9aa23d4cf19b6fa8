"""From the order in which symbols are written to the order in which they stand on the page.

This is the part of Unicode's bidirectional algorithm that text without control characters needs.
"""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

# L and R are letters, D digits, S separators within numbers, T signs that go with numbers.
_CLASSES = {"L": "L", "R": "R", "AL": "R", "EN": "D", "AN": "D", "CS": "S", "ES": "S", "ET": "T"}


def levels_of(symbols: Sequence[str]) -> list[int]:
    """The embedding level of each symbol of a paragraph; odd levels run right to left."""
    kinds = "".join(_CLASSES.get(unicodedata.bidirectional(s[:1] or " "), "N") for s in symbols)
    if "R" not in kinds:
        return [0] * len(symbols)
    base = next(kind for kind in kinds if kind in "LR")
    kinds = re.sub("T*D+(?:SD+)*T*", lambda number: "D" * len(number[0]), kinds)
    kinds = re.sub("L[^R]*", lambda run: run[0].replace("D", "L"), base + kinds + base)

    def settle(neutrals: re.Match[str]) -> str:
        before, after = (kinds[i].replace("D", "R") for i in (neutrals.start() - 1, neutrals.end()))
        return (before if before == after else base) * len(neutrals[0])

    levels = {"L": 0 if base == "L" else 2, "R": 1, "D": 2}
    return [levels[kind] for kind in re.sub("[NST]+", settle, kinds)[1:-1]]


def visual_order(levels: Sequence[int]) -> list[int]:
    """The places of one line's symbols, from left to right."""
    order = list(range(len(levels)))
    for level in range(max(levels, default=0), 0, -1):
        runs = groupby(order, lambda index: levels[index] >= level)  # noqa: B023
        order = [index for turned, run in runs for index in list(run)[:: -1 if turned else 1]]
    return order
