"""The characters of a network in training, and the classes that spell a line of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ocrtool.formats.recoder import Codes
from ocrtool.formats.unicharset import RESERVED, Unicharset
from ocrtool.language.bidi import levels_of, visual_order
from ocrtool.language.direction import is_right_to_left
from ocrtool.support.arrays import Floats
from ocrtool.train.text.labels import symbols_of
from ocrtool.train.text.unicharset import build_unicharset


@dataclass(frozen=True)
class Spelling:
    unicharset: Unicharset
    codes: Codes
    blank: int
    reorders: bool = True  # False if its texts are in the order in which they are seen already

    @staticmethod
    def of(characters: Iterable[str]) -> "Spelling":
        """As in Tesseract's own models, the space is the first class and the blank the last."""
        unicharset = build_unicharset(sorted(set(characters) - {" "}), ())
        blank = len(unicharset) - len(RESERVED) + 1
        return Spelling(unicharset, ((0,), (blank,), (blank,), *zip(range(1, blank))), blank)

    @cached_property
    def classes(self) -> int:
        return 1 + max(self.blank, *(label for code in self.codes for label in code))

    def extended(self, characters: Iterable[str], classes: int) -> "Spelling":
        """Old characters keep their ids and classes. New classes are numbered from `classes`."""
        unicharset = build_unicharset(characters, (), self.unicharset)
        added = range(classes, classes + len(unicharset) - len(self.unicharset))
        return Spelling(unicharset, (*self.codes, *zip(added)), self.blank)

    def lacking(self, words: Iterable[str]) -> list[str]:
        """The characters that must be added before all of `words` can be spelled."""
        unspelled = "".join(word for word in words if self.unicharset.encode(word) is None)
        return sorted(set(unspelled) - set(self.unicharset.ids))

    def encode(self, text: str) -> list[int] | None:
        """From left to right, as the network sees the line."""
        ids = self.unicharset.encode(as_seen(text) if self.reorders else text)
        return None if ids is None else [label for index in ids for label in self.codes[index]]

    def decode(self, scores: Floats) -> str:
        return self.text_of(self.best_labels(scores))

    def best_labels(self, scores: Floats) -> list[int]:
        """The likeliest class of each frame, with no dictionary to help."""
        best = scores.argmax(axis=1)
        labels: list[int] = best[(np.diff(best, prepend=-1) != 0) & (best != self.blank)].tolist()
        return labels

    def text_of(self, labels: Sequence[int]) -> str:
        text, labels = "", list(labels)
        while labels:
            ends = range(min(len(labels), self._longest), 0, -1)
            end = next((end for end in ends if tuple(labels[:end]) in self._texts), 1)
            text += self._texts.get(tuple(labels[:end]), "")
            del labels[:end]
        return text.strip()

    @cached_property
    def _texts(self) -> dict[tuple[int, ...], str]:
        return {
            code: unichar.text for code, unichar in zip(self.codes, self.unicharset, strict=True)
        }

    @cached_property
    def _longest(self) -> int:
        return max(map(len, self.codes))


def as_seen(text: str) -> str:
    """From left to right. Reading turns all of a word round, so marks precede their letters."""
    if not is_right_to_left(text):
        return text
    symbols = symbols_of(text)
    levels = levels_of(symbols)
    return "".join(symbols[i][:: -1 if levels[i] % 2 else 1] for i in visual_order(levels))


def frames_needed(labels: list[int]) -> int:
    """One for each class, and a blank between two that are alike."""
    return len(labels) + sum(a == b for a, b in pairwise(labels))
