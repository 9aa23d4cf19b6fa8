"""An image with both a box file and a transcript. In every command, the transcript is the truth."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry, BoxFile
from ocrtool.formats.box_lines import marks_lines
from ocrtool.language.bidi import levels_of, visual_order
from ocrtool.support.files import read_text
from ocrtool.support.wording import counted
from ocrtool.train.samples.from_boxes import Skip, read_boxes
from ocrtool.train.samples.line_boxes import BoxedLine, boxed_lines
from ocrtool.train.samples.unfinished import placed_lines
from ocrtool.train.text.labels import symbols_of, visible

_FEW_EDITS = 4  # with more, the same characters are the same text in another order


class Comparison(NamedTuple):
    contradicted: dict[BoxEntry, str]  # and what the transcript has in the label's place
    unboxed: int  # characters of the transcript


def compare(boxes: BoxFile, transcript: str) -> Comparison:
    """Spaces and ligatures make no difference, nor does a box file's order from left to right."""
    owners = [entry for entry in boxes.entries for _ in _plain([entry.label])]
    boxed = _plain(entry.label for entry in boxes.entries)
    lines = [symbols_of(line) for line in transcript.split("\n")]
    seen = _plain(line[i] for line in lines for i in visual_order(levels_of(line)))
    told = min(_plain([transcript]), seen, key=lambda text: Levenshtein.distance(boxed, text))
    remaining = iter(told)
    edits = [edit for edit in Levenshtein.editops(boxed, told) if edit.tag != "insert"]
    is_abridged = all(character in remaining for character in boxed)
    if is_abridged or (len(edits) > _FEW_EDITS and Counter(boxed) <= Counter(told)):
        edits = []
    contradicted = {
        owners[edit.src_pos]: told[edit.dest_pos] if edit.tag == "replace" else "" for edit in edits
    }
    return Comparison(contradicted, max(len(told) - len(boxed), 0))


def _plain(symbols: Iterable[str]) -> str:
    return "".join(unicodedata.normalize("NFKC", visible("".join(symbols))).split())


def contradiction(boxes: BoxFile, entry: BoxEntry, instead: str, transcript: Path) -> Skip:
    other = f"has {instead!r}" if instead else "lacks it"
    cause = f"{entry.label[:60]!r} differs from {transcript}, which {other}"
    return Skip(boxes.source, entry.line, f"{cause}; the transcript counts")


def choose(box_path: Path, transcript: Path, *, as_lines: bool) -> tuple[Path, list[Skip]]:
    """The boxes if they say what the transcript says, and otherwise the transcript.

    `as_lines`, they must also have all its lines and spaces.
    """
    try:
        text = read_text(transcript)
    except InputError as error:
        return box_path, [Skip(str(box_path), 0, f"is used unchecked: {error}")]
    try:
        boxes = read_boxes(box_path)
    except InputError as error:
        return transcript, [Skip(str(transcript), 0, f"is used in place of the boxes: {error}")]
    if not text.strip():
        return box_path, [Skip(str(transcript), 0, "holds no text; the boxes are used")]
    contradicted, unboxed = compare(boxes, text)
    if contradicted and placed_lines(transcript) and not (as_lines or unboxed):
        return box_path, [Skip(str(transcript), 0, "is unfinished; the boxes are used")]
    for entry, instead in contradicted.items():
        return transcript, [contradiction(boxes, entry, instead, transcript)]
    cause = f"lacks {counted(unboxed, 'character')} of {transcript}"
    skips = [Skip(boxes.source, 0, cause)] if unboxed else []
    suffice = not as_lines or _words(boxes) == visible(text).split()
    return box_path if suffice else transcript, skips


def _words(boxes: BoxFile) -> list[str]:
    pages = [0] * (1 + min(max(entry.page for entry in boxes.entries), len(boxes.entries)))
    lines = boxed_lines(boxes, pages) if marks_lines(boxes) else ()
    return [word for line in lines if isinstance(line, BoxedLine) for word in line.text.split()]
