"""From folders and globs to image files, and the name of each one's output."""

import glob
import os
import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ocrtool.errors import InputError
from ocrtool.image.inputs import IMAGE_SUFFIXES, head_of
from ocrtool.image.kinds import kind_of

_WILDCARD = re.compile(r"[*?[]")
_ONE_PAGE = (".png", ".jpg", ".jpeg")
_LATER_PAGE = re.compile(r"(.*)-\d{4,}", re.DOTALL)


class Item(NamedTuple):
    name: str  # the file, as the user would spell it
    base: str  # its outputs' path within the output folder, less the suffix


class Found(NamedTuple):
    items: list[Item]
    errors: list[InputError]  # inputs that name nothing, and folders that cannot be listed


def find_items(
    inputs: Iterable[str],
    output: Path,
    suffixes: Sequence[str],
    paged: bool,
    written: Container[str],
) -> Found:
    """`paged` tells that some format has a file for each page, such as a-0002.page.xml.

    `written` are the outputs of earlier runs, within `output`. They are no inputs.
    """
    errors: list[InputError] = []
    roots = []
    names: dict[str, str] = {}  # by absolute path
    output = output.resolve()
    for pattern in inputs:
        root, files = _expand(pattern, output, errors.append)
        found = {os.path.abspath(name): name for name in files}  # noqa: PTH100  (keeps links)
        if found:
            roots.append(os.path.abspath(root))  # noqa: PTH100
        else:
            errors.append(InputError(f"{pattern}: {_why_nothing(pattern)}"))
        names |= {path: name for path, name in found.items() if not _among(path, output, written)}
    relative = _mirrored(sorted(names), roots)
    bases = _bases(list(relative.values()), suffixes, paged)
    return Found(
        [Item(names[path], base) for path, base in zip(relative, bases, strict=True)], errors
    )


def _why_nothing(pattern: str) -> str:
    if os.path.isdir(pattern):  # noqa: PTH112
        return "holds no images"
    return "matches no image" if _WILDCARD.search(pattern) else "no such file or folder"


def _expand(
    pattern: str, output: Path, on_error: Callable[[InputError], None]
) -> tuple[Path, Iterator[str]]:
    """The folder that the mirror starts from, and the images."""
    path = Path(pattern)
    if os.path.isdir(pattern):  # noqa: PTH112
        return path, _walk(pattern, output, on_error)
    if os.path.lexists(pattern):
        return path.parent, iter([pattern])
    fixed = next((p for p in path.parents if not _WILDCARD.search(str(p))), Path())

    def matches() -> Iterator[str]:
        for match in glob.iglob(pattern, recursive=True):  # noqa: PTH207
            if not os.path.isdir(match):  # noqa: PTH112
                yield from filter(_is_image, [match])
            elif path.name != "**":  # which lists the files itself
                yield from _walk(match, output, on_error)

    return fixed, matches()


def _walk(top: str, output: Path, on_error: Callable[[InputError], None]) -> Iterator[str]:
    def unlistable(error: OSError) -> None:
        on_error(InputError(f"{error.filename}: cannot be listed: {error.strerror}"))

    for folder, subfolders, files in os.walk(top, onerror=unlistable, followlinks=True):
        here = Path(folder).resolve()
        # Leave out hidden folders, the output, and links that lead back up.
        passed = {output, here, *(above.resolve() for above in Path(folder).absolute().parents)}
        subfolders[:] = [
            name for name in subfolders if name[0] != "." and (here / name).resolve() not in passed
        ]
        names = (os.path.join(folder, name) for name in files if name[0] != ".")  # noqa: PTH118
        yield from filter(_is_image, names)


def _is_image(name: str) -> bool:
    path = Path(name)
    if path.suffix.lower() in IMAGE_SUFFIXES:
        return path.is_file() or not path.exists()  # a dangling link, but never a pipe
    with suppress(InputError):
        return path.is_file() and kind_of(head_of(path)) is not None
    return False


def _among(path: str, output: Path, written: Container[str]) -> bool:
    if not written:
        return False
    real = Path(path).resolve()
    return real.is_relative_to(output) and real.relative_to(output).as_posix() in written


def _mirrored(paths: Sequence[str], roots: Sequence[str]) -> dict[str, str]:
    """Each path below the deepest folder that holds all inputs."""
    if not paths:
        return {}
    try:
        top = os.path.commonpath([*roots, *{os.path.dirname(path) for path in paths}])  # noqa: PTH120
    except ValueError:
        raise InputError("the inputs are on several drives; run a batch for each") from None
    return {path: path[len(top) :].lstrip(os.sep).replace(os.sep, "/") for path in paths}


def _bases(names: Sequence[str], suffixes: Sequence[str], paged: bool) -> list[str]:
    """Names less their suffixes. Where outputs would collide (a.png, a.tif) the suffix stays."""
    bases = [os.path.splitext(name)[0] for name in names]  # noqa: PTH122
    while True:
        # Some file systems ignore case.
        uses = Counter((base + suffix).casefold() for base in bases for suffix in suffixes)
        # a-0002.png yields to the second page of a.tif, whether or not that has one today.
        pairs = list(zip(names, bases, strict=True))
        firsts = {b.casefold() for n, b in pairs if paged and not n.lower().endswith(_ONE_PAGE)}
        renamed = [
            name
            if any(uses[(base + suffix).casefold()] > 1 for suffix in suffixes)
            or ((page := _LATER_PAGE.fullmatch(base)) and page[1].casefold() in firsts)
            else base
            for name, base in pairs
        ]
        if renamed == bases:
            return bases
        bases = renamed
