"""What a new model knows beside shapes: dictionaries, ambiguities and its config."""

import string
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np

from ocrtool.errors import InputError
from ocrtool.formats.dawg import format_dawg, parse_dawg
from ocrtool.formats.traineddata import Components, read_traineddata
from ocrtool.formats.unicharset import Unicharset, parse_unicharset
from ocrtool.models import BUNDLED
from ocrtool.train.model_files import load_component
from ocrtool.train.text.wordgraph import relabelled
from ocrtool.train.text.wordlists import IF_RIGHT_TO_LEFT, graph_of

QUOTE_RULES = Path(__file__).with_name("quotes.unicharambigs")
ENGLISH = BUNDLED / "eng.traineddata"
_GRAPHS = ("punc-dawg", "word-dawg", "number-dawg", "freq-dawg")


def _unicharset(components: Components) -> Unicharset:
    return parse_unicharset(components["unicharset"].decode(), "unicharset")


def borrow_english(components: Components, note: Callable[[str], None]) -> None:
    """The bundled model's dictionaries, which settle `l` against `I` and the gaps of italics."""
    unicharset, english = _unicharset(components), read_traineddata(ENGLISH)
    if unicharset.encode(string.ascii_lowercase) is None:  # a font of digits or capitals
        return
    theirs = parse_unicharset(english.text("unicharset"), english.place("unicharset"))
    ids = np.array([unicharset.ids.get(unichar.text, -1) for unichar in theirs], np.int32)
    for name in filter(english.__contains__, _GRAPHS):
        if graph := relabelled(
            parse_dawg(english[name], english.place(name)), ids, len(unicharset)
        ):
            components[name] = format_dawg(graph)
    note("the model has the English dictionaries; --text or --words would leave them out")


def add_language(
    components: Components,
    files: Mapping[str, Sequence[Path]],
    words: Path | None,
    note: Callable[[str], None],
) -> None:
    """`files` are those found beside the sheets, by the component that each could be."""
    components.setdefault("unicharambigs", load_component("unicharambigs", QUOTE_RULES))
    for name in ("unicharambigs", "config"):
        if paths := files.get(name):
            components[name] = load_component(name, paths[0])
            others = "".join(f", and not {path}" for path in paths[1:])
            note(f"{paths[0]} is packed into the model{others}")
    if words:
        graph = graph_of(words, _unicharset(components), IF_RIGHT_TO_LEFT, note, spaces=False)
        if graph is None:
            raise InputError(f"{words}: holds no word that the trained characters can spell")
        components["word-dawg"] = graph
