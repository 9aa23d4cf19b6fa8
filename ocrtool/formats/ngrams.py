"""How likely each character is after the five before it in its word: a backed-off n-gram model.

It is the `ngrams` section of `extras.py`. The payload is a hash table of little-endian u32, whose
length is a power of two. An n-gram is in the first free slot from the one that the low bits of its
`key_of` name. A slot holds 0, or the key's high 16 bits with the lowest of them set, then the cost
of the n-gram's last symbol, then the cost of backing off from it, each a byte of `STEPS` to a nat.
"""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from ocrtool.formats.extras import COMPONENT, Section, format_sections, parse_sections
from ocrtool.formats.traineddata import Components, TrainedData

Table = NDArray[np.uint32]

ORDER, STEPS, PROBES = 6, 16, 24  # as in _ngrams.pxd
_NAME, _VERSION = "ngrams", 1


def symbol_of(text: str) -> str:
    """Case and the value of a digit are left to the network. A space begins and ends a word."""
    return "0" if text.isdigit() else {"’": "'", "ſ": "s"}.get(text, text.lower()[0])


def key_of(symbols: Iterable[str]) -> int:
    key = 0
    for symbol in symbols:
        key = (key + ord(symbol) + 1) * 0x9E3779B97F4A7C15 % 2**64
        key ^= key >> 29
    return key


def table_of(costs: Mapping[str, tuple[float, float]]) -> Table:
    """From each n-gram's two costs in nats. Give the important ones first: a few find no slot."""
    slots = [0] * (1 << (4 * len(costs) // 3).bit_length())
    for ngram, own in costs.items():
        key, (cost, backoff) = key_of(ngram), (min(max(round(STEPS * c), 0), 255) for c in own)
        places = ((key + probe) % len(slots) for probe in range(PROBES))
        if (free := next((place for place in places if not slots[place]), None)) is not None:
            slots[free] = (key >> 48 | 1) << 16 | cost << 8 | backoff
    return np.array(slots, np.uint32)


def ngrams_of(model: TrainedData) -> Table | None:
    section = parse_sections(model.components.get(COMPONENT, b""), model.source).get(_NAME)
    if section is None:
        return None
    cursor = section.open(f"{model.source} ({_NAME})", _VERSION)
    if len(cursor.data) < 4 or len(cursor.data).bit_count() != 1:
        raise cursor.damaged("the length of its table is no power of two")
    return np.require(np.frombuffer(cursor.data, "<u4"), np.uint32, "A")


def with_ngrams(components: Components, table: Table) -> Components:
    sections = parse_sections(components.get(COMPONENT, b""), "the model")
    sections[_NAME] = Section(_VERSION, table.astype("<u4").tobytes())
    return components | {COMPONENT: format_sections(sections)}
