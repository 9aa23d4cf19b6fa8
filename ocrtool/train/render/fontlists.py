"""Lists of fonts, one to a line.

    DejaVu Serif Bold                                 a name
    fonts/Mine.ttf                                    a path, from the list's own folder
    fonts-texgyre   texgyretermes-*.otf               installed files, after their package
    fonts-noto-cjk  NotoSansCJK-Regular.ttc#2         one face of a collection
    DejaVu Sans x3                                    as if it were named three times

A tab or two spaces end the package's name, which serves only to say what to install.
"""

import fnmatch
import glob
import re
from functools import cached_property
from pathlib import Path

from ocrtool.errors import InputError
from ocrtool.support.files import numbered_lines, read_text
from ocrtool.train.render.fonts import SUFFIXES, Face, faces_in, find_font, system_folders

_ENTRY = re.compile(
    r"(?:(?P<package>\S+)(?:\t|\s\s)\s*)?(?P<font>.+?)(?:#(?P<index>[0-9]{1,4}))?"
    r"(?:\sx(?P<times>[1-9][0-9]?))?"
)
# Thousands of files, too many to open in search of a name.
_TEX_FOLDERS = tuple(
    Path("/usr/share/texlive/texmf-dist/fonts", kind) for kind in ("opentype", "truetype")
)


class MissingFontsError(InputError):
    def __init__(self, path: Path, packages: list[str]) -> None:
        super().__init__(f"{path}: fonts are missing; install {' '.join(packages)}")
        self.packages = packages


def read_font_list(path: Path) -> list[Face]:
    """In the list's order, with its repeats."""
    finder, faces, missing = _Finder(path.parent), [], set()
    for number, line in numbered_lines(read_text(path)):
        if line.lstrip().startswith("#") or not (entry := _ENTRY.fullmatch(line.strip())):
            continue
        try:
            faces += finder.faces(entry["font"], int(entry["index"] or 0)) * int(
                entry["times"] or 1
            )
        except InputError as error:
            if not entry["package"] or finder.files(entry["font"]):
                raise InputError(f"{path}:{number}: {error}") from error
            missing.add(entry["package"])
    if missing:
        raise MissingFontsError(path, sorted(missing))
    if not faces:
        raise InputError(f"{path}: names no font")
    return faces


class _Finder:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @cached_property
    def _installed(self) -> dict[str, Path]:
        folders = reversed([*system_folders(), *_TEX_FOLDERS])  # so that the first wins
        return {path.name: path for folder in folders for path in sorted(folder.rglob("*"))}

    def files(self, pattern: str) -> list[Path]:
        for spelling in (glob.escape(pattern), pattern):  # a variable font has [ ] in its name
            if near := glob.glob(spelling, root_dir=self._folder):  # noqa: PTH207, for any path
                return [self._folder / name for name in sorted(near)]
            if names := fnmatch.filter(self._installed, spelling):
                return [self._installed[name] for name in sorted(names)]
        return []

    def faces(self, font: str, index: int) -> list[Face]:
        if not font.lower().endswith(SUFFIXES):
            return [find_font(font)]
        if not (paths := self.files(font)):
            raise InputError(f"{font}: no such font file")
        return [_face(path, index) for path in paths]


def _face(path: Path, index: int) -> Face:
    for face in faces_in(path) if index else [find_font(str(path))]:
        if face.index == index:
            return face
    raise InputError(f"{path} has no face {index}")
