"""Word graphs: runs of edges labelled with unichar ids, one run to a node."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ocrtool.formats.binary import Buffer, Cursor
from ocrtool.support.arrays import Flags, Ints

_MAGIC = 42


class Dawg(NamedTuple):
    """One entry per edge. A node is the index of its first edge; the root is 0."""

    unichar_count: int
    labels: Ints
    children: Ints  # the node that the edge leads to; 0 for none
    ends_word: Flags
    ends_node: Flags  # the last edge of its node

    def words(self, max_length: int = 256) -> Iterator[tuple[int, ...]]:
        """Every entry, depth first. The length limit ends the cycles of a damaged graph."""
        labels, children = self.labels.tolist(), self.children.tolist()
        ends_word, ends_node = self.ends_word.tolist(), self.ends_node.tolist()
        pending: list[tuple[int, tuple[int, ...]]] = [(0, ())]
        while pending:
            edge, prefix = pending.pop()
            word = (*prefix, labels[edge])
            if ends_word[edge]:
                yield word
            if not ends_node[edge]:
                pending.append((edge + 1, prefix))
            if children[edge] and len(word) < max_length:
                pending.append((children[edge], word))


def parse_dawg(data: Buffer, source: str, *, big_endian: bool = False) -> Dawg:
    """Every child index and node end is checked, so kernels may follow them unchecked."""
    cursor = Cursor(data, source, big_endian=big_endian)
    magic, unichar_count = cursor.fields("hi")
    if magic != _MAGIC or unichar_count <= 0:
        raise cursor.damaged("not a word graph")
    edges = cursor.array(np.uint64, cursor.count(8))
    if not len(edges):
        raise cursor.damaged("the word graph has no edges")
    bits = unichar_count.bit_length()
    # Version 3.02 used one bit fewer where the count is a power of two.
    for width in (bits, bits - 1) if unichar_count.bit_count() == 1 else (bits,):
        # Written straight into narrow arrays: wide temporaries would double the start-up cost.
        labels, children = np.empty((2, len(edges)), np.int32)
        flags = np.empty(len(edges), np.uint8)
        np.bitwise_and(edges, (1 << width) - 1, out=labels, casting="unsafe")
        np.right_shift(edges, width, out=flags, casting="unsafe")
        np.right_shift(edges, width + 3, out=children, casting="unsafe")
        last_child = int(edges.max()) >> width + 3
        if labels.max() < unichar_count and last_child < len(edges) and flags[-1] & 1:
            return Dawg(unichar_count, labels, children, flags & 4 > 0, flags & 1 > 0)
    raise cursor.damaged("an edge of the word graph points outside it")


def format_dawg(dawg: Dawg) -> bytes:
    above_label = dawg.children.astype(np.int64) << 3 | dawg.ends_word << 2 | dawg.ends_node
    edges = above_label << dawg.unichar_count.bit_length() | dawg.labels
    header = struct.pack("<hii", _MAGIC, dawg.unichar_count, len(edges))
    return header + edges.astype("<u8").tobytes()
