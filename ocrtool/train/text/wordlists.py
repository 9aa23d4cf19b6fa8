"""The work of `wordlist2dawg` and `dawg2wordlist`."""

from collections.abc import Callable
from pathlib import Path

from ocrtool.errors import InputError, LimitError
from ocrtool.formats.dawg import format_dawg, parse_dawg
from ocrtool.formats.unicharset import Kind, Unicharset, parse_unicharset
from ocrtool.support.files import (
    make_folder,
    read_bytes,
    read_text,
    refuse_other_kind,
    refuse_overwrite,
    replacing,
    write_files,
)
from ocrtool.train.text.labels import normalized
from ocrtool.train.text.wordgraph import build_dawg

NEVER, IF_RIGHT_TO_LEFT, ALWAYS = range(3)  # when a word is stored reversed: Tesseract's -r

_RIGHT_TO_LEFT = (1, 13)  # ICU's classes for Hebrew and Arabic letters
_SHOWN = 5
_MOST_WORDS = 20_000_000  # a graph with a cycle spells words without end


def graph_of(
    path: Path, unicharset: Unicharset, reverse: int, warn: Callable[[str], None], *, spaces: bool
) -> bytes | None:
    """The graph of a word list; None if the unicharset spells none of it.

    With `spaces`, those at the ends of an entry count: they stand for a word or a digit.
    """
    words, dropped = [], []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if word := line if spaces else line.strip():
            if ids := unicharset.encode(word) or unicharset.encode(normalized(word)):
                words.append(_stored(ids, unicharset, reverse))
            else:
                dropped.append(f"{word!r} (line {number})")
    if dropped:
        examples = ", ".join(dropped[:_SHOWN]) + (", …" if len(dropped) > _SHOWN else "")
        warn(f"{path}: {len(dropped):,} left out for characters not in the unicharset: {examples}")
    return format_dawg(build_dawg(words, len(unicharset))) if words else None


def runs_leftward(unicharset: Unicharset) -> bool:
    """Whether most of its letters are written from right to left."""
    letters = [u.direction in _RIGHT_TO_LEFT for u in unicharset if u.kind & Kind.LETTER]
    return 2 * sum(letters) > len(letters)


def _stored(ids: list[int], unicharset: Unicharset, reverse: int) -> list[int]:
    if reverse == NEVER:
        return ids
    if reverse == ALWAYS or any(unicharset[index].direction in _RIGHT_TO_LEFT for index in ids):
        return [unicharset[index].mirror or index for index in reversed(ids)]
    return ids


def wordlist2dawg(
    words: Path, output: Path, unicharset: Path, reverse: int, warn: Callable[[str], None]
) -> None:
    refuse_overwrite([output], [words, unicharset])
    refuse_other_kind(output, "a word graph", rb"\*\0|\0\*")
    symbols = parse_unicharset(read_text(unicharset), str(unicharset))
    # Only in a list of plain words is a space at the end of a line sure to be a slip.
    plain = output.name.endswith(("word-dawg", "freq-dawg", "unambig-dawg"))
    graph = graph_of(words, symbols, reverse, warn, spaces=not plain)
    if graph is None:
        raise InputError(f"{words}: holds no word that {unicharset} can spell")
    write_files({output: graph})


def dawg2wordlist(unicharset: Path, graph: Path, output: Path) -> None:
    refuse_overwrite([output], [unicharset, graph])
    refuse_other_kind(output, "a word list", rb"\xff\xfe|\xfe\xff|(?!.*( -?\d+){4})[^\0]*\Z")
    symbols = parse_unicharset(read_text(unicharset), str(unicharset))
    dawg = parse_dawg(read_bytes(graph), str(graph))
    if dawg.unichar_count != len(symbols):
        raise InputError(
            f"{graph}: was made for {dawg.unichar_count} unichars, "
            f"but {unicharset} has {len(symbols)}"
        )
    make_folder(output.parent)
    with replacing(output) as file:
        for count, word in enumerate(dawg.words()):
            if count == _MOST_WORDS:
                raise LimitError(f"{graph}: holds more than {_MOST_WORDS:,} words, or is damaged")
            file.write(symbols.decode(word).encode() + b"\n")
