"""Counting in bounded memory."""

from collections import Counter

import numpy as np


class Tally(Counter[str]):
    """Counts, of which `trim` forgets the smallest once there are too many.

    A forgotten entry starts again from nothing, so a count may be too low by at most the sum of
    the thresholds of all trims; a frequent entry is never forgotten.
    """

    def trim(self, room: int) -> Counter[str]:
        """If there are more than `room` entries, remove the rarer half or more, and return them."""
        if len(self) <= room:
            return Counter()
        threshold = np.median(np.fromiter(self.values(), float, len(self))).item()
        rare = Counter({key: count for key, count in self.items() if count <= threshold})
        for key in rare:
            dict.__delitem__(self, key)
        return rare


def by_count(counts: Counter[str]) -> list[str]:
    """The commonest first, and equals in the order of their text, whatever order they came in."""
    return sorted(sorted(counts), key=counts.__getitem__, reverse=True)
