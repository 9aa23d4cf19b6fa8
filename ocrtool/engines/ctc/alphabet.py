"""A network's characters: their spelling in its classes, and what the search needs of each."""

import unicodedata
from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ocrtool.errors import ModelError
from ocrtool.formats.ngrams import symbol_of
from ocrtool.formats.recoder import Codes
from ocrtool.formats.unicharset import Kind, Unichar, Unicharset
from ocrtool.language.direction import is_unspaced
from ocrtool.support.arrays import Flags, Ints

SPACE = 0  # its unichar id

# Traits, numbered as in _beam.pyx
JOINER = 1  # may stand between two dictionary words within one token
HYPHEN = 2  # may break a word at the end of a line
UNSPACED = 4  # of a script that writes no spaces
COMBINING = 8  # cannot begin a word
DOT = 16  # a joiner too, once another has shown the token to be a name

_JOINERS = frozenset("-‐–—/_'’")
_HYPHENS = frozenset("-‐¬⸗")
_PLAIN_FORMS = {"’": "'", "'": "’"}


class Shape(IntEnum):
    NONE = 0  # the start of a token, or a letter without case
    LOWER = 1
    UPPER = 2
    DIGIT = 3
    MARK = 4


class CodeTree(NamedTuple):
    """Codes by their prefixes. Nodes are numbered breadth first; the root is 0."""

    root_children: Ints  # by class; 0 for none
    child_starts: Ints  # the children of a node run from its entry to the next
    child_labels: Ints  # by node: the class that leads to it
    unichars: Ints  # by node: the id that is spelled, or -1


class Alphabet(NamedTuple):
    texts: Sequence[str]  # by id
    codes: Codes
    blank: int
    spelled: Mapping[tuple[int, ...], int]  # the unichars that may be output, by their codes
    tree: CodeTree
    usable: Flags  # by class: whether it occurs in those codes
    barred: Flags  # by class: whether it occurs only in symbols that the user has ruled out
    alphanumeric: Flags  # by class: whether it occurs in a letter or a digit
    stands_for: Ints  # by id: another id that dictionaries may hold in its place, or -1
    shapes: Ints
    traits: Ints
    symbols: Ints  # the code point by which n-grams know it


def build_alphabet(
    unicharset: Unicharset, codes: Codes, allowed: Flags, classes: int, blank: int, source: str
) -> Alphabet:
    if len(codes) != len(unicharset):
        raise ModelError(
            f"{source}: damaged: its recoder has {len(codes)} characters "
            f"but its unicharset {len(unicharset)}"
        )
    if not all(0 <= label < classes for code in codes for label in code):
        raise ModelError(f"{source}: damaged: its recoder does not fit the network's outputs")
    wanted = [SPACE, *np.flatnonzero(allowed).tolist()]
    # Of several unichars with one code, the last is read.
    spelled = {codes[i]: i for i in wanted if codes[i] and blank not in codes[i]}
    tree = _code_tree(spelled, classes)
    usable = np.zeros(classes, np.bool_)
    usable[tree.child_labels[1:]] = True
    symbols = [(u.text, code) for u, code in zip(unicharset, codes, strict=True) if u.is_text]
    known, alphanumeric = np.zeros((2, classes), np.bool_)
    known[[label for _, code in symbols for label in code if label != blank]] = True
    alphanumeric[[label for text, code in symbols if text.isalnum() for label in code]] = True
    by_class = usable, known & ~usable, alphanumeric
    facts = np.array([_facts(unichar, unicharset) for unichar in unicharset], np.int32)
    texts = [unichar.text for unichar in unicharset]
    return Alphabet(texts, codes, blank, spelled, tree, *by_class, *np.ascontiguousarray(facts.T))


def _code_tree(spelled: Mapping[tuple[int, ...], int], classes: int) -> CodeTree:
    prefixes = sorted({code[:end] for code in spelled for end in range(1, len(code) + 1)} | {()})
    prefixes.sort(key=len)
    nodes = {prefix: node for node, prefix in enumerate(prefixes)}
    parents = np.array([nodes[prefix[:-1]] for prefix in prefixes[1:]], np.int32)
    starts = (np.searchsorted(parents, np.arange(len(prefixes) + 1)) + 1).astype(np.int32)
    labels = np.array([0, *(prefix[-1] for prefix in prefixes[1:])], np.int32)
    root_children = np.zeros(classes, np.int32)
    root_children[labels[1 : starts[1]]] = np.arange(1, starts[1])
    unichars = np.array([spelled.get(prefix, -1) for prefix in prefixes], np.int32)
    return CodeTree(root_children, starts, labels, unichars)


def _facts(unichar: Unichar, unicharset: Unicharset) -> tuple[int, int, int, int]:
    """What it stands for, its shape, its traits and its symbol."""
    text, shape = unichar.text, _SHAPES[unichar.kind]
    plain = text.lower() if shape == Shape.UPPER else _PLAIN_FORMS.get(text, "")
    traits = (
        JOINER * (text in _JOINERS)
        | HYPHEN * (text in _HYPHENS)
        | DOT * (text == ".")
        | UNSPACED * is_unspaced(text)
        | COMBINING * unicodedata.category(text[0]).startswith("M")
    )
    return unicharset.ids.get(plain, -1), shape, traits, ord(symbol_of(text))


def _shape_of(kind: Kind) -> Shape:
    ranked = (
        (Kind.LOWER, Shape.LOWER),
        (Kind.UPPER, Shape.UPPER),
        (Kind.DIGIT, Shape.DIGIT),
        (Kind.LETTER, Shape.NONE),
    )
    return next((shape for bit, shape in ranked if bit in kind), Shape.MARK)


_SHAPES = [_shape_of(Kind(bits)) for bits in range(32)]
