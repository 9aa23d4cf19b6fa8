"""A trained network, its characters and its dictionaries as the components of a model."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path
from statistics import fmean

import numpy as np
import regex

from ocrtool.engines.network.model import load_network_model
from ocrtool.errors import InputError
from ocrtool.formats.dawg import Dawg, format_dawg, parse_dawg
from ocrtool.formats.lstm import LineModel, format_lstm
from ocrtool.formats.recoder import format_recoder
from ocrtool.formats.traineddata import Components, TrainedData
from ocrtool.formats.unicharset import Unicharset, format_unicharset, parse_unicharset
from ocrtool.train.network.spelling import Spelling, as_seen
from ocrtool.train.text.wordgraph import build_dawg, relabelled
from ocrtool.train.text.wordlists import IF_RIGHT_TO_LEFT, graph_of

_GRAPHS = ("punc-dawg", "word-dawg", "number-dawg")
_TOKEN = regex.compile(r"(\P{L}*)(\p{L}(?:[\p{L}\p{M}'’]*[\p{L}\p{M}])?)(\P{L}*)")
_LEAST_WORDS = 200  # a shorter list would count against nearly every word that is read
_MOST_WORDS = 500_000
_SHORT = 4  # letters; a large dictionary has most shorter words of any language
_FEWEST_JUDGED, _MOST_JUDGED = 4, 2000  # words


def network_components(model: LineModel, spelling: Spelling) -> Components:
    return {
        "lstm": format_lstm(model),
        "lstm-unicharset": format_unicharset(spelling.unicharset).encode(),
        "lstm-recoder": format_recoder(spelling.codes),
    }


def borrowed_graphs(model: TrainedData, unicharset: Unicharset) -> Components:
    """The dictionaries of its network, or else of its classic engine, in other ids."""
    prefix = "lstm-" if "lstm" in model else ""
    names = [name for name in _GRAPHS if prefix + name in model]
    if not names:
        return {}
    if prefix:
        theirs = load_network_model(model).unicharset
    else:
        theirs = parse_unicharset(model.text("unicharset"), model.place("unicharset"))
    ids = np.array([unicharset.ids.get(unichar.text, -1) for unichar in theirs], np.int32)
    graphs = {}
    for name in names:
        own = prefix + name
        graph = parse_dawg(model[own], model.place(own), big_endian=model.big_endian)
        if kept := relabelled(graph, ids, len(unicharset)):
            graphs["lstm-" + name] = format_dawg(kept)
    return graphs


def known_share(tokens: Iterable[str], graphs: Components, unicharset: Unicharset) -> float | None:
    """Of the words among `tokens`, those in the dictionary. None if there are too few to tell."""
    words = [m[2] for token in tokens if (m := _TOKEN.fullmatch(token)) and len(m[2]) >= _SHORT]
    words = [word for word in words if not word.isupper()]  # those may be codes, of no language
    if len(words) < _FEWEST_JUDGED or "lstm-word-dawg" not in graphs:
        return None
    graph = parse_dawg(graphs["lstm-word-dawg"], "the dictionary")

    def is_known(word: str) -> bool:
        forms = (unicharset.encode(as_seen(form)) for form in {word, word.lower(), word.title()})
        return any(_holds(graph, ids) for ids in forms if ids)

    return fmean(map(is_known, words[:: 1 + len(words) // _MOST_JUDGED]))


def _holds(graph: Dawg, ids: Sequence[int]) -> bool:
    edge = 0
    for place, label in enumerate(ids):
        if place and not (edge := graph.children[edge]):
            return False
        while graph.labels[edge] != label:
            if graph.ends_node[edge]:
                return False
            edge += 1
    return bool(graph.ends_word[edge])


def counted_graphs(tokens: Mapping[str, int], unicharset: Unicharset) -> Components:
    """The dictionaries of a training text, if it has enough words."""
    commonest = sorted(tokens, key=tokens.__getitem__, reverse=True)[:_MOST_WORDS]
    found = [match.groups() for token in commonest if (match := _TOKEN.fullmatch(as_seen(token)))]
    words = {word for _, word, _ in found}
    if len(words) < _LEAST_WORDS:
        return {}
    # In these two graphs a space stands for the word, or for any one digit.
    marks = {f"{a} {b}" for a, _, b in found if not any(map(str.isdigit, a + b))}
    numbers = {regex.sub(r"\d", " ", t) for t in commonest if regex.fullmatch(r"\d(\P{L}*\d)?", t)}
    lists = zip(_GRAPHS, (chain(marks, " "), words, numbers), strict=True)
    graphs = {"lstm-" + name: _graph(entries, unicharset) for name, entries in lists}
    return {name: graph for name, graph in graphs.items() if graph}


def listed_graph(words: Path, unicharset: Unicharset, note: Callable[[str], None]) -> Components:
    graph = graph_of(words, unicharset, IF_RIGHT_TO_LEFT, note, spaces=False)
    if graph is None:
        raise InputError(f"{words}: holds no word that the trained characters can spell")
    return {"lstm-word-dawg": graph}


def _graph(entries: Iterable[str], unicharset: Unicharset) -> bytes:
    spelled = [ids for entry in entries if (ids := unicharset.encode(entry))]
    return format_dawg(build_dawg(spelled, len(unicharset))) if spelled else b""
