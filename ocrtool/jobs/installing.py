"""Putting the catalogue's models into a folder, and taking them out."""

from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from difflib import get_close_matches
from pathlib import Path

from ocrtool.errors import InputError, OutputError
from ocrtool.models import ONNX_FILES, SUFFIX, list_languages
from ocrtool.support.download import Progress, download
from ocrtool.support.files import make_folder, read_bytes, write_files
from ocrtool.tessdata.catalogue import PPOCR, Remote, catalogue


def files_of(name: str, kind: str | None) -> list[Remote]:
    """Of Tesseract's models there are several kinds; None is the usual one."""
    kinds = catalogue().get(name)
    if kinds is None:
        close = get_close_matches(name, catalogue(), 1)
        hint = f"did you mean {close[0]}? " if close else ""
        raise InputError(f"{name}: no such model to get; {hint}'ocrtool models list' names them")
    if kind is None or name == PPOCR:
        return next(iter(kinds.values()))
    if kind not in kinds:
        raise InputError(f"{name}: has no --{kind} model, only --{' and --'.join(kinds)}")
    return kinds[kind]


def install(
    files: list[Remote],
    folder: Path,
    mirror: str | None,
    watch: Callable[[str], AbstractContextManager[Progress]],
    notify: Callable[[str], None],
    force: bool = False,
) -> bool:
    """False if all were there. Nothing is written until every file has come and been checked."""
    known = [file for kinds in catalogue().values() for own in kinds.values() for file in own]
    wanted = []
    for file in files:
        path = folder / file.local
        data = read_bytes(path) if path.is_file() else None
        if data is None or not file.matches(data):
            wanted.append(file)
            if (
                data
                and not force
                and not any(k.local == file.local and k.matches(data) for k in known)
            ):
                raise OutputError(f"{path}: is another model, or damaged; --force replaces it")
    if mirror and "://" not in mirror:
        if not Path(mirror).is_dir():  # not named, since it may be an address with a password
            raise InputError("the mirror is neither a folder nor an address such as https://HOST/")
        mirror = Path(mirror).resolve().as_uri()
    make_folder(folder)
    contents = {}
    for file in wanted:
        with watch(file.local) as progress:
            address = f"{(mirror or file.host).rstrip('/')}/{file.path}"
            contents[folder / file.local] = download(address, file.matches, progress, notify)
    write_files(contents)  # the first, rec.onnx in a folder, is the last to appear
    return bool(wanted)


def uninstall(name: str, folder: Path) -> Path:
    """Returns what was removed. Files in a model's folder that are no part of it stay."""
    if name not in list_languages(folder):
        raise InputError(f"{name}: is not in {folder}; only models in that folder are removed")
    path = folder / (name + SUFFIX)
    try:
        if path.is_file() or path.is_symlink() or (path := folder / name).is_symlink():
            path.unlink()
        else:
            for part in ONNX_FILES:
                (path / part).unlink(missing_ok=True)
            with suppress(OSError):
                path.rmdir()
    except OSError as error:
        raise OutputError(f"{path}: cannot be removed: {error.strerror}") from error
    return path
