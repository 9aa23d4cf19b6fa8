"""Feature files (`.tr`): what training keeps of each sample glyph."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ocrtool.errors import InputError
from ocrtool.support.arrays import Bytes, Floats, starts_of

_COLUMNS = {"mf": 6, "cn": 4, "if": 3, "tb": 3}
_RANGES = {"mf": (-8, 8), "cn": (-1e4, 1e4), "if": (0, 255), "tb": (-1e7, 1e7)}
_DECIMALS = 5  # of a micro-feature; a template keeps fewer than three

# Tesseract 3.00 wrote no box after the label.
_HEADER = re.compile(r"\s*(\S+) +(\S+)((?: +-?\d{1,9}){5})? *\n *(\d) *\n", re.ASCII)
_SET = re.compile(r"([a-z]+) +(\d{1,9}) *\n((?:[ \t].*\n)*)", re.ASCII)


@dataclass(frozen=True, eq=False)
class Features:
    """The four feature sets of one glyph. y points up."""

    micro: Floats  # `mf`, (n, 4): x, y, length and direction of each side, in unit coordinates
    size: Floats  # `cn`, (4,): centroid height, outline length, spread in y, spread in x
    points: Bytes  # `if`, (n, 3): X, Y and direction of each short feature
    extent: tuple[int, int, int]  # `tb`: bottom, top and width in the line frame


@dataclass(frozen=True, eq=False)
class Sample:
    font: str
    label: str
    box: tuple[int, int, int, int]  # left, bottom, right, top, as in the box file
    page: int
    features: Features


def parse_tr(text: str, source: str) -> list[Sample]:
    """Each set's numbers are converted for the whole file at once, which is what makes it fast."""
    text = text.rstrip() + "\n"
    glyphs = list(_glyphs(text, source))
    if not glyphs:
        raise InputError(f"{source}: holds no samples; run box.train again")
    sets = {name: _rows([found[name] for _, found in glyphs], name, source) for name in _COLUMNS}
    samples = []
    for (header, _), micro, size, points, extent in zip(glyphs, *sets.values(), strict=True):
        if len(size) != 1 or len(extent) != 1:
            raise _fault(text, header.start(1), source, "'cn' and 'tb' must have one row each")
        left, bottom, right, top, page = map(int, (header[3] or "0 0 0 0 0").split())
        features = Features(micro, size[0], points, tuple(extent[0].tolist()))
        samples.append(Sample(header[1], header[2], (left, bottom, right, top), page, features))
    return samples


def _fault(text: str, position: int, source: str, cause: str) -> InputError:
    line = text.count("\n", 0, position) + 1
    return InputError(f"{source}:{line}: not a valid .tr file: {cause}; run box.train again")


def _glyphs(text: str, source: str) -> Iterator[tuple[re.Match[str], dict[str, re.Match[str]]]]:
    position = 0
    while position < len(text) - 1:
        header = _HEADER.match(text, position)
        if header is None:
            start = len(text) - len(text[position:].lstrip())
            raise _fault(text, start, source, "expected a font, a label and a box")
        position, sets = header.end(), {}
        for _ in range(int(header[4])):
            if found := _SET.match(text, position):
                position, sets[found[1]] = found.end(), found
        if missing := [name for name in _COLUMNS if name not in sets]:
            cause = f"{header[2]!r} has no {missing[0]!r} features"
            raise _fault(text, header.start(1), source, cause)
        yield header, sets


def _rows(sets: Sequence[re.Match[str]], name: str, source: str) -> list[NDArray[Any]]:
    """One array for each glyph's set of this name."""
    counts = [int(found[2]) for found in sets]
    table = _table("".join(found[3] for found in sets), name, sum(counts))
    for found, count in zip(sets, counts, strict=True):
        miscounted = found[3].rstrip().count("\n") != max(count - 1, 0)
        if miscounted or (table is None and _table(found[3], name, count) is None):
            cause = f"expected {count} rows of {_COLUMNS[name]} valid numbers"
            raise _fault(found.string, found.start(), source, cause)
    assert table is not None  # or one of its parts would have failed
    table = table[:, :4].astype({"if": np.uint8, "tb": np.int32}.get(name, np.float32))
    return [table[low:high] for low, high in pairwise(starts_of(counts).tolist())]


def _table(text: str, name: str, count: int) -> NDArray[Any] | None:
    low, high = _RANGES[name]
    # Integers convert three times as fast.
    kind = np.int64 if name == "if" and "." not in text else np.float64
    try:
        numbers = np.fromstring(text.strip(), kind, sep=" ")
    except ValueError:
        return None
    if len(numbers) != count * _COLUMNS[name] or not ((low <= numbers) & (numbers <= high)).all():
        return None
    return numbers.reshape(count, _COLUMNS[name])


def format_tr(samples: Sequence[Sample]) -> str:
    if not samples:
        return ""
    micro = _micro_rows([sample.features.micro for sample in samples])
    points = _point_rows([sample.features.points for sample in samples])
    parts = []
    for sample, micro_rows, point_rows in zip(samples, micro, points, strict=True):
        f = sample.features
        parts.append(
            f"\n{sample.font} {sample.label} {_joined((*sample.box, sample.page))}\n 4\n"
            f"mf {len(f.micro)}\n{micro_rows}cn 1\n {_joined(f.size.tolist())}\n"
            f"if {len(f.points)}\n{point_rows}tb 1\n {_joined(f.extent)}\n"
        )
    return "".join(parts)


def _joined(numbers: Sequence[float]) -> str:
    return " ".join(f"{number:.9g}" for number in numbers)


def _micro_rows(sets: Sequence[Floats]) -> list[str]:
    values = np.concatenate(sets)
    scaled = np.rint(np.abs(values) * 10**_DECIMALS).astype(np.int32)
    fields = np.zeros((*values.shape, _DECIMALS + 4), np.uint8)
    fields[..., 0], fields[..., 3] = ord(" "), ord(".")
    fields[..., 1] = np.where(values < 0, ord("-"), 0)
    for place in (*range(_DECIMALS + 3, 3, -1), 2):
        scaled, digits = np.divmod(scaled, 10)
        fields[..., place] = digits + ord("0")
    return _texts(fields, b" 0 0\n", sets)


def _point_rows(sets: Sequence[Bytes]) -> list[str]:
    numerals = np.array([b" %d" % value for value in range(256)], "S4").view(np.uint32)
    return _texts(numerals[np.concatenate(sets)][..., None].view(np.uint8), b"\n", sets)


def _texts(fields: Bytes, ending: bytes, sets: Sequence[Floats | Bytes]) -> list[str]:
    """(rows, columns, characters), padded with zeros -> the text of each set."""
    rows, columns, width = fields.shape
    endings = np.broadcast_to(np.frombuffer(ending, np.uint8), (rows, len(ending)))
    table = np.hstack([fields.reshape(rows, columns * width), endings])
    bounds = pairwise(starts_of([len(rows) for rows in sets]).tolist())
    return [table[low:high].tobytes().translate(None, b"\0").decode() for low, high in bounds]
