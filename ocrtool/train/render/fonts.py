"""Finding a font by its file or its name."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import count
from pathlib import Path

from PIL import ImageFont, features

from ocrtool.errors import InputError
from ocrtool.formats.font_properties import STYLES
from ocrtool.formats.inttemp import Font

SUFFIXES = (".ttf", ".otf", ".ttc", ".otc", ".pfb", ".pfa", ".t1", ".woff", ".woff2")
_COLLECTIONS = (".ttc", ".otc")
_PROBE_SIZE = 32

_FOLDERS = (
    "~/.local/share/fonts", "~/.fonts", "/usr/local/share/fonts", "/usr/share/fonts",
    "/usr/share/texmf/fonts/opentype", "~/Library/Fonts", "/Library/Fonts",
    "/System/Library/Fonts", "$WINDIR/Fonts", "$LOCALAPPDATA/Microsoft/Windows/Fonts",
)  # fmt: skip
_PLAIN_STYLES = ("regular", "book", "normal", "roman")


@dataclass(frozen=True)
class Face:
    """One style of one family."""

    path: Path
    family: str
    style: str
    index: int = 0  # within a collection
    instance: bytes = b""  # a named style of a variable font

    @property
    def name(self) -> str:
        return self.family if self.style.lower() in _PLAIN_STYLES else f"{self.family} {self.style}"

    def sized(self, pixels: float) -> ImageFont.FreeTypeFont:
        try:
            font = _load(self.path, pixels, self.index)
            if self.instance:
                font.set_variation_by_name(self.instance)
        except OSError as error:
            raise InputError(f"{self.path}: cannot be drawn at {pixels:g} px: {error}") from error
        return font

    def describe(self) -> Font:
        """Its entry in a model's table of fonts."""
        font, name = self.sized(_PROBE_SIZE), self.name.lower()
        styles = {
            "italic": "italic" in name or "oblique" in name,
            "bold": any(weight in name for weight in ("bold", "black", "heavy")),
            "fixed": font.getlength("i") == font.getlength("m"),
            "serif": "serif" in name and "sans" not in name,
            "fraktur": "fraktur" in name,
        }
        flags = sum(styles[style] << bit for bit, style in enumerate(STYLES))
        return Font("_".join(self.name.split()), flags)


def can_shape() -> bool:
    """Whether Pillow found raqm, which joins and stacks letters, and knows a font's ligatures."""
    return bool(features.check("raqm"))


def _load(path: Path, pixels: float, index: int) -> ImageFont.FreeTypeFont:
    # Not `truetype`, which on failure goes looking for another file of the same name.
    return ImageFont.FreeTypeFont(os.fsencode(path), pixels, index)


def find_font(name: str, folders: Sequence[Path] = ()) -> Face:
    """`name` is a file, or a family and style such as "DejaVu Sans Bold".

    Names are looked for in `folders`, or if there are none, in those of the system.
    """
    path = Path(name)
    if os.path.isfile(path):  # noqa: PTH113, which raises for a name that is too long
        for face in faces_in(path):
            return face
        raise InputError(f"{path}: not a scalable font, or damaged")
    if path.suffix.lower() in SUFFIXES and (len(path.parts) > 1 or not folders):
        raise InputError(f"{path}: no such font file")
    names = []
    for face in installed_faces(folders):
        if _key(name) in (_key(face.name), _key(face.family + face.style), _key(face.path.name)):
            return face
        names.append(face.name)
    close = get_close_matches(name, sorted(set(names)), 3)
    hint = f"; did you mean {' or '.join(map(repr, close))}?" if close else ";"
    raise InputError(
        f"no font named {name!r}{hint} 'ocrtool text2image --list_available_fonts' lists them"
    )


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold()).replace("oblique", "italic")


def system_folders() -> list[Path]:
    return [Path(os.path.expandvars(folder)).expanduser() for folder in _FOLDERS]


def installed_faces(folders: Sequence[Path] = ()) -> Iterator[Face]:
    for folder in folders:
        if not folder.is_dir():
            raise InputError(f"{folder}: no such folder of fonts")
    for folder in folders or system_folders():
        for path in sorted(folder.rglob("*")):
            if path.suffix.lower() in SUFFIXES:
                yield from faces_in(path)


def faces_in(path: Path) -> Iterator[Face]:
    for index in count() if path.suffix.lower() in _COLLECTIONS else (0,):
        try:
            font = _load(path, _PROBE_SIZE, index)
        except OSError:
            return
        family, style = font.getname()
        family, style = family or path.stem, style or "Regular"
        yield Face(path, family, style, index)
        with suppress(OSError):  # unless it is a variable font
            for instance in font.get_variation_names():
                if (named := instance.decode(errors="replace")) != style:
                    yield Face(path, family, named, index, instance)
