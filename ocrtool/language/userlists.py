"""Word graphs for the user's words and patterns.

The searches read one token at a time, so each part of an entry with spaces is an entry of its own.
Entries that the model cannot spell are left out: with several models, another may spell them.
"""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ocrtool.errors import InputError, LimitError
from ocrtool.formats.dawg import Dawg
from ocrtool.formats.unicharset import Kind, Unicharset
from ocrtool.language.direction import is_right_to_left
from ocrtool.settings.patterns import PIECE, pattern_fault
from ocrtool.support.arrays import Ints

MAX_PATTERN_STATES = 200_000

_CLASS_ESCAPES = {
    r"\c": Kind.LETTER,
    r"\d": Kind.DIGIT,
    r"\n": Kind.LETTER | Kind.DIGIT,
    r"\p": Kind.PUNCTUATION,
    r"\a": Kind.LOWER,
    r"\A": Kind.UPPER,
}


class _Item(NamedTuple):
    """One place in a pattern: a class of characters, or else one unichar."""

    kinds: int = 0
    unichar: int = -1
    repeats: bool = False


def word_graph(words: Iterable[str], unicharset: Unicharset) -> Dawg | None:
    """A trie of the words, or None if there is none that the unicharset can spell."""
    nodes: list[dict[int, int]] = [{}]
    final = set()
    for word in (part for entry in words for part in entry.split()):
        ids = _spell(word, unicharset) or []
        node = 0
        for unichar in reversed(ids) if _runs_leftwards(ids, unicharset) else ids:
            node = nodes[node].setdefault(unichar, len(nodes))
            if node == len(nodes):
                nodes.append({})
        final.add(node)
    return _as_dawg(nodes, final, len(unicharset))


def pattern_graph(patterns: Iterable[str], unicharset: Unicharset) -> tuple[Dawg, Ints] | None:
    """A deterministic graph of the patterns, and for each unichar id its label in that graph.

    Unichars that no pattern tells apart share a label, which keeps the graph small.
    """
    parsed = [_parse(part, unicharset) for entry in patterns for part in entry.split()]
    sequences = [items for items in parsed if items]
    if not sequences:
        return None
    literals = {item.unichar for items in sequences for item in items}
    labels: dict[tuple[int, int], int] = {}
    label_of = [
        labels.setdefault((u.kind if u.is_text else 0, i if i in literals else -2), len(labels))
        for i, u in enumerate(unicharset)
    ]
    matches = {
        item: [n for (kind, i), n in labels.items() if kind & item.kinds or i == item.unichar]
        for item in {item for items in sequences for item in items}
    }
    dawg = _as_dawg(*_determinize(sequences, matches), len(labels))
    return (dawg, np.array(label_of, np.int32)) if dawg else None


def _spell(text: str, unicharset: Unicharset) -> list[int] | None:
    return unicharset.encode(text) or unicharset.encode(unicodedata.normalize("NFC", text))


def _runs_leftwards(ids: Iterable[int], unicharset: Unicharset) -> bool:
    """The searches see such entries in visual order, last letter first."""
    return any(index >= 0 and is_right_to_left(unicharset[index].text) for index in ids)


def _parse(pattern: str, unicharset: Unicharset) -> list[_Item] | None:
    if fault := pattern_fault(pattern):
        raise InputError(f"user pattern {pattern}: {fault}")
    items: list[_Item] = []
    spellable = True
    for piece in PIECE.findall(pattern):
        if piece in _CLASS_ESCAPES:
            items.append(_Item(kinds=int(_CLASS_ESCAPES[piece])))
        elif piece == r"\*":
            items[-1] = items[-1]._replace(repeats=True)
        else:
            ids = _spell(piece.replace(r"\\", "\\"), unicharset)
            spellable &= ids is not None
            items += [_Item(unichar=index) for index in ids or [-1]]
    if _runs_leftwards((item.unichar for item in items), unicharset):
        items.reverse()
    return items if spellable else None


def _determinize(
    sequences: Sequence[Sequence[_Item]], matches: Mapping[_Item, Sequence[int]]
) -> tuple[list[dict[int, int]], set[int]]:
    """Subset construction. A node is a set of (pattern, number of its items matched so far)."""
    subsets = [frozenset((pattern, 0) for pattern in range(len(sequences)))]
    numbers = {subsets[0]: 0}
    nodes: list[dict[int, int]] = []
    for subset in subsets:  # grows as new nodes are reached
        moves: dict[int, set[tuple[int, int]]] = {}
        for pattern, done in subset:
            items = sequences[pattern]
            for label in matches[items[done]] if done < len(items) else ():
                moves.setdefault(label, set()).add((pattern, done + 1))
            for label in matches[items[done - 1]] if done and items[done - 1].repeats else ():
                moves.setdefault(label, set()).add((pattern, done))
        nodes.append({})
        for label, reached in moves.items():
            target = frozenset(reached)
            nodes[-1][label] = numbers.setdefault(target, len(subsets))
            if nodes[-1][label] == len(subsets):
                subsets.append(target)
        if len(subsets) > MAX_PATTERN_STATES:
            raise LimitError("the user patterns overlap in too many ways; use fewer \\* in them")
    final = {
        number
        for number, subset in enumerate(subsets)
        if any(done == len(sequences[pattern]) for pattern, done in subset)
    }
    return nodes, final


def _as_dawg(nodes: Sequence[Mapping[int, int]], final: set[int], label_count: int) -> Dawg | None:
    """`nodes` map labels to node numbers; the root is node 0, and nothing leads back to it."""
    if not nodes[0]:
        return None
    sizes = np.array([len(node) for node in nodes], np.int32)
    ends = np.cumsum(sizes, dtype=np.int32)
    labels, targets = np.array([edge for node in nodes for edge in sorted(node.items())]).T
    ends_node = np.zeros(len(labels), np.bool_)
    ends_node[ends - 1] = True
    children = np.where(sizes > 0, ends - sizes, 0)[targets]
    ends_word = np.isin(targets, list(final))
    return Dawg(label_count, labels.astype(np.int32), children, ends_word, ends_node)
