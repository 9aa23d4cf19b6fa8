"""The lines of the `.lstmf` files that a list names."""

import io
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from ocrtool.errors import InputError
from ocrtool.formats.lstmf import StoredLine, check_size, parse_lstmf
from ocrtool.image.gray import to_gray
from ocrtool.support.arrays import Gray
from ocrtool.support.files import file_name, numbered_lines, read_bytes, read_text
from ocrtool.train.network.spelling import Spelling
from ocrtool.train.text.labels import named, plain_for_networks

_MOST_STRETCH = 128  # a line's width over its height, as in Tesseract


@dataclass(frozen=True, eq=False)
class ListedLine:
    source: str  # its file
    text: str  # as the model spells it
    stored: StoredLine

    @property
    def gray(self) -> Gray:
        return picture_of(self.stored, self.source)


def picture_of(line: StoredLine, source: str) -> Gray:
    try:
        with Image.open(io.BytesIO(line.png), formats=["PNG"]) as image:
            check_size(*image.size, source)
            return np.ascontiguousarray(to_gray(image))
    except (OSError, ValueError, SyntaxError, EOFError, Image.DecompressionBombError) as error:
        raise InputError(f"{source}: the picture of {line.text!r} is damaged") from error


def listed_files(path: Path) -> list[Path]:
    """Names count from the working directory, as in Tesseract, or else from the list's folder."""
    files = []
    for number, line in numbered_lines(read_text(path)):
        names = map(file_name, (line, line.strip(), line.strip().strip('"').replace("\\", "/")))
        places = [folder / name for name in names for folder in (Path(), path.parent)]
        if not (found := next(filter(_is_file, places), None)):
            raise InputError(f"{path}:{number}: {line.strip()[:200]}: no such file")
        files.append(found)
    if not files:
        raise InputError(f"{path}: names no .lstmf file")
    return files


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # the name is too long
        return False


def read_listed(path: Path, spelling: Spelling, say: Callable[[str], None]) -> list[ListedLine]:
    """Those that `spelling` has the characters for. The others are named."""
    lines = [line for file in listed_files(path) for line in _usable(file, spelling, say)]
    if not lines:
        raise InputError(f"{path}: none of its lines can be used")
    return lines


def _usable(path: Path, spelling: Spelling, say: Callable[[str], None]) -> Iterator[ListedLine]:
    for line in parse_lstmf(read_bytes(path), str(path)):
        given = " ".join(line.text.split())
        plain = plain_for_networks(given)
        forms = given, plain, unicodedata.normalize("NFD", plain)
        width, height = picture_of(line, str(path)).shape[::-1]
        if width > _MOST_STRETCH * height:
            say(f"Image too large to learn!! Size = {width}x{height}, in {path}")
        elif text := next((form for form in forms if spelling.encode(form)), None):
            yield ListedLine(str(path), text, line)
        else:
            lacked = named(spelling.lacking(plain.split())) or "nothing; the line is empty"
            say(f"Can't encode transcription: {given!r} in {path}: the unicharset lacks {lacked}")
