"""The sizes that each unichar comes in: clusters of the `cn` feature."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ocrtool.errors import ModelError
from ocrtool.support.arrays import Floats, Ints

_HEADER = """\
4
linear   essential      -0.250000   0.750000
linear   non-essential   0.000000   1.000000
linear   essential       0.000000   1.000000
linear   essential       0.000000   1.000000
"""
_HEADER_FIELDS = len(_HEADER.split())
_GROUP_FIELDS = 11  # significance, style, sample count, four means and four variances
_LEAST_VARIANCE = 1e-6  # the least that six decimals can hold


@dataclass(frozen=True, eq=False)
class SizeGroups:
    """One row to a group. The columns are centroid height, outline length, y and x spread."""

    unichars: tuple[str, ...]  # a unichar repeats if it has several groups
    sample_counts: Ints
    means: Floats  # (G, 4)
    variances: Floats  # (G, 4); positive


def parse_normproto(text: str, source: str) -> SizeGroups:
    # Only ASCII white space divides fields: a no-break space can be a unichar.
    fields = text.encode().split()
    if fields[:1] != [b"4"] or len(fields) < _HEADER_FIELDS:
        raise ModelError(f"{source}:1: not a normproto file")
    unichars: list[str] = []
    numbers: list[bytes] = []
    position, unichar = _HEADER_FIELDS, ""
    try:
        while position < len(fields):
            unichar, count = fields[position].decode(), int(fields[position + 1])
            position += 2
            for _ in range(count):
                if not fields[position + 1].startswith(b"e"):
                    raise ValueError("only elliptical groups are defined")
                numbers += fields[position + 2 : position + _GROUP_FIELDS]
                unichars.append(unichar)
                position += _GROUP_FIELDS
        table = np.array(list(map(float, numbers))).reshape(len(unichars), _GROUP_FIELDS - 2)
    except (ValueError, IndexError) as error:
        raise ModelError(f"{source}: damaged: malformed at or before {unichar!r}") from error
    if not (np.abs(table) < 2**31).all():
        raise ModelError(f"{source}: damaged: a number is out of range")
    return SizeGroups(
        tuple(unichars),
        table[:, 0].astype(np.int32),
        table[:, 1:5].astype(np.float32),
        np.maximum(table[:, 5:], _LEAST_VARIANCE).astype(np.float32),
    )


def format_normproto(groups: SizeGroups) -> str:
    parts = [_HEADER]
    # Tesseract adds up the groups of a unichar that is listed twice, so any order will do.
    for unichar, run in groupby(range(len(groups.unichars)), groups.unichars.__getitem__):
        rows = list(run)
        parts.append(f"\n{unichar} {len(rows)}\n")
        for row in rows:
            parts.append(f"significant   elliptical {groups.sample_counts[row]:6d}\n")
            for values in (groups.means[row], groups.variances[row]):
                parts.append("\t" + "".join(f" {value:9.6f}" for value in values) + "\n")
    return "".join(parts)
