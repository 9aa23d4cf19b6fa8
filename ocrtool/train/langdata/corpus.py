"""Reading a corpus a block at a time: running text, or a list of words with their counts."""

import bz2
import codecs
import gzip
import lzma
import math
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import chain
from pathlib import Path
from typing import IO, cast

from ocrtool.errors import InputError
from ocrtool.support.files import encoding_of

STANDARD_INPUT = Path("-")

_BLOCK = 1 << 20  # bytes
_NUMBER = r"(?P<count>[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,3})?)"
_WORD = r'"?(?P<word>[^\t]+?)"?'
# The word first, perhaps with a tag after its count; or the count first, as `uniq -c` writes it.
_LAYOUTS = (
    re.compile(rf'\s*{_WORD}(?:\s+|\s*[,;]\s*)"?{_NUMBER}"?(?:\s+[A-Za-z]{{1,5}})?[\s,;]*'),
    re.compile(rf"\s*{_NUMBER}(?:\s+|\s*[,;]\s*){_WORD}\s*"),
)
_LINES_PROBED = 200
_LONGEST_LINE = 200  # of a list
_LIST_SHARE = 0.8  # of the probed lines; the rest may be headings


def corpus_files(paths: list[Path]) -> list[Path]:
    """A folder stands for all the files under it that are not hidden."""
    files = []
    for path in paths:
        if path.is_dir():
            inside = (file for file in sorted(path.rglob("*")) if file.is_file())
            found = [f for f in inside if not any(p[0] == "." for p in f.relative_to(path).parts)]
            if not found:
                raise InputError(f"{path}: holds no files")
            files += found
        elif path == STANDARD_INPUT or path.exists():
            files.append(path)
        else:
            raise InputError(f"{path}: no such file or folder")
    return files


class CorpusFile:
    """Can be read once, by `entries` if it `is_list` and otherwise by `blocks`."""

    def __init__(self, path: Path) -> None:
        blocks = text_blocks(path)
        first = next(blocks, "")
        self.blocks: Iterator[str] = chain([first], blocks)
        self._layout = _layout_of(first)
        self.skipped = 0  # lines of a list that are not a word and a count

    @property
    def is_list(self) -> bool:
        return self._layout is not None

    def entries(self) -> Iterator[dict[str, float]]:
        """Each block's words and counts. Shares below 1 are taken as of a billion words."""
        assert self._layout
        scale = 0.0
        for block in self.blocks:
            counts: dict[str, float] = {}
            for line in filter(str.strip, block.splitlines()):
                found = len(line) <= _LONGEST_LINE and self._layout.fullmatch(line)
                if found and math.isfinite(count := float(found["count"])):
                    counts[found["word"]] = counts.get(found["word"], 0) + count
                else:
                    self.skipped += 1
            if counts:
                scale = scale or (1e9 if max(counts.values()) < 1 else 1)
                yield {word: count * scale for word, count in counts.items()}


def _layout_of(text: str) -> re.Pattern[str] | None:
    lines = [line for line in text.splitlines()[:_LINES_PROBED] if line.strip()]
    for layout in _LAYOUTS:
        found = (layout.fullmatch(line) for line in lines if len(line) <= _LONGEST_LINE)
        single = sum(1 for entry in found if entry and len(entry["word"].split()) == 1)
        if single and single >= min(_LIST_SHARE * len(lines), max(len(lines) - 1, 2)):
            return layout
    return None


def text_blocks(path: Path) -> Iterator[str]:
    """The text in pieces that end with a line, or failing that with a word."""
    rest = ""
    for text in _decoded(path):
        if "\0" in text:
            raise InputError(f"{path}: not a text file")
        text = rest + text.replace("\ufeff", "")
        end = (text.rfind("\n") + 1) or (text.rfind("\r") + 1)
        if not end and len(text) >= _BLOCK:
            end = (text.rfind(" ") + 1) or len(text)
        if end:
            yield text[:end]
        rest = text[end:]
    if rest:
        yield rest


def _decoded(path: Path) -> Iterator[str]:
    line = 1
    try:
        with _opened(path) as file:
            data = file.read(_BLOCK)
            encoding = encoding_of(data)
            decoder = codecs.getincrementaldecoder(encoding)()
            while data:
                text = decoder.decode(data)
                line += text.count("\n")
                yield text
                data = file.read(_BLOCK)
            yield decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        line += error.object[: error.start].count(b"\n")
        raise InputError(
            f"{path}:{line}: not {encoding.upper()} text; save the file as UTF-8"
        ) from error
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read: {cause}") from error


def _opened(path: Path) -> AbstractContextManager[IO[bytes]]:
    if path == STANDARD_INPUT:
        return nullcontext(sys.stdin.buffer)
    match path.suffix.lower():
        case ".gz":
            return cast(IO[bytes], gzip.open(path))
        case ".bz2":
            return bz2.open(path)
        case ".xz":
            return lzma.open(path)
    return path.open("rb")
