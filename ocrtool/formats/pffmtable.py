"""Cutoffs: how many features the class pruner expects of each class and each unichar."""

import struct
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ocrtool.formats.binary import Buffer, Cursor
from ocrtool.support.arrays import Ints

MISSING_CUTOFF = 1000  # of a unichar that the file does not list


@dataclass(frozen=True, eq=False)
class Cutoffs:
    classes: Ints | None  # present exactly if the model has a shapetable
    unichars: Mapping[str, int]


def parse_pffmtable(
    data: Buffer, source: str, *, with_shapetable: bool, big_endian: bool = False
) -> Cutoffs:
    cursor = Cursor(data, source, big_endian=big_endian)
    classes = None
    if with_shapetable:
        classes = cursor.array(np.uint16, cursor.count(2, "I")).astype(np.int32)
    fields = bytes(cursor.take(cursor.remaining)).split()
    try:
        unichars = {
            " " if text == b"NULL" else text.decode(): int(cutoff)
            for text, cutoff in zip(fields[::2], fields[1::2], strict=True)
        }
    except ValueError as error:
        raise cursor.damaged("its lines must be a unichar and a number") from error
    if not all(0 <= cutoff <= 0xFFFF for cutoff in unichars.values()):
        raise cursor.damaged("a cutoff is out of range")
    return Cutoffs(classes, unichars)


def format_pffmtable(cutoffs: Cutoffs) -> bytes:
    lines = (f"{'NULL' if text == ' ' else text} {n}\n" for text, n in cutoffs.unichars.items())
    text = "".join(lines).encode()
    if cutoffs.classes is None:
        return text
    return struct.pack("<I", len(cutoffs.classes)) + cutoffs.classes.astype("<u2").tobytes() + text
