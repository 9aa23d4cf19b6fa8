"""The lists that `ocrtool` and the `tesseract` shim both print."""

from pathlib import Path

from ocrtool.models import list_languages, search_folders
from ocrtool.settings.variables import Assignments, describe


def languages(tessdata_dir: Path | None, *, always: tuple[str, ...] = ()) -> str:
    names = sorted({*list_languages(tessdata_dir), *always})
    folders = search_folders(tessdata_dir)
    # Scripts take the quoted folder for the place where the models are.
    folder = max(folders, key=lambda f: f != Path() and any(f.glob("*.traineddata")))
    heading = f'List of available languages in "{folder.as_posix()}/" ({len(names)}):'
    return "\n".join([heading, *names])


def parameters(variables: Assignments) -> str:
    return "\n".join(["Tesseract parameters:", *map("\t".join, describe(variables))])
