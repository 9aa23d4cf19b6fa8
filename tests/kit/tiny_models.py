"""Small made-up parts of models, for tests that need no trained one."""

import unicodedata

from ocrtool.formats.dawg import format_dawg
from ocrtool.formats.unicharset import RESERVED, Kind, Unichar, Unicharset
from ocrtool.language.userlists import _as_dawg


def unicharset_of(symbols):
    def kind(text):
        return (
            Kind.LETTER * text.isalpha()
            | Kind.LOWER * text.islower()
            | Kind.UPPER * text.isupper()
            | Kind.DIGIT * text.isdigit()
            | Kind.PUNCTUATION * unicodedata.category(text[0]).startswith("P")
        )

    return Unicharset([*RESERVED, *(Unichar(text, kind(text)) for text in symbols)])


def graph_bytes(entries, unicharset):
    """A word graph of `entries` exactly as they are written, spaces included."""
    prefixes = sorted({entry[:end] for entry in entries for end in range(len(entry) + 1)})
    nodes = [{} for _ in prefixes]
    for number, prefix in enumerate(prefixes[1:], 1):
        nodes[prefixes.index(prefix[:-1])][unicharset.ids[prefix[-1]]] = number
    return format_dawg(_as_dawg(nodes, set(map(prefixes.index, entries)), len(unicharset)))
