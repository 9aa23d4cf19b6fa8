"""Finding models by name, and loading them with their settings. Imports nothing slow."""

import os
import shlex
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ocrtool.errors import InputError, LimitError, ModelError
from ocrtool.formats.config import parse_config
from ocrtool.formats.traineddata import MAX_BYTES, TrainedData, map_traineddata, read_traineddata
from ocrtool.settings import EngineMode, Settings
from ocrtool.settings.variables import FORMAT_VARIABLES, Assignments, Variables
from ocrtool.support.files import read_bytes

SUFFIX = ".traineddata"
BUNDLED = Path(__file__).with_name("tessdata")
ORIENTATION = "osd"  # Tesseract's model for that; the bundled one does its job here
ONNX_FILES = ("det.onnx", "rec.onnx", "det.yml", "rec.yml")  # of a model that is a folder
MAX_NESTING = 32  # of sub-languages

# Where packages of Tesseract put their models, newest first.
_SYSTEM_FOLDERS = (
    "/usr/local/share/tessdata",
    "/usr/share/tesseract-ocr/5/tessdata",
    "/usr/share/tesseract-ocr/4.00/tessdata",
    "/usr/share/tesseract/tessdata",
    "/usr/share/tessdata",
    "/opt/homebrew/share/tessdata",
    "/opt/local/share/tessdata",
)

# The components that an engine mode cannot do without.
_NEEDS = {
    EngineMode.CLASSIC: ("inttemp",),
    EngineMode.NETWORK: ("lstm",),
    EngineMode.BOTH: ("inttemp", "lstm"),
    EngineMode.BEST: (),
}

# A model comes from elsewhere, so its config may not name files or lift limits.
_USERS_ONLY = {
    "debug_file",
    "user_words_file",
    "user_patterns_file",
    "ocrtool_password",
    "ocrtool_replace_text",
    "ocrtool_figures",
    "ocrtool_threads",
    "ocrtool_max_pixels",
    "ocrtool_max_components",
    *FORMAT_VARIABLES,
}


class MissingModelError(ModelError):
    """No model has the name."""


@dataclass(frozen=True)
class Model:
    """A loaded model, with its own config applied under the user's variables."""

    name: str
    data: TrainedData
    settings: Settings

    @property
    def is_onnx(self) -> bool:
        return "rec.onnx" in self.data

    def __reduce__(self) -> tuple[object, ...]:
        """Copy the components for a worker process, since memory-mapped views cannot be pickled."""
        components = {name: bytes(part) for name, part in self.data.components.items()}
        return Model, (self.name, replace(self.data, components=components), self.settings)


def user_folder() -> Path:
    """The folder for a user's own models."""
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA") or "~/AppData/Local"
    elif sys.platform == "darwin":
        base = "~/Library/Application Support"
    else:
        base = os.environ.get("XDG_DATA_HOME") or "~/.local/share"
    # Unlike Path.expanduser, this does not raise for a user who has no home.
    return Path(os.path.expanduser(base), "ocrtool", "tessdata")  # noqa: PTH111


def search_folders(tessdata_dir: Path | None = None) -> list[Path]:
    """The places to look for a model, in order."""
    if tessdata_dir is not None:
        return [tessdata_dir]
    folders = []
    if prefix := os.environ.get("TESSDATA_PREFIX"):
        folders += [Path(prefix), Path(prefix, "tessdata")]  # in Tesseract 3 it named the parent
    installed = [Path(sys.prefix, "share", "tessdata"), *map(Path, _SYSTEM_FOLDERS)]
    if programs := os.environ.get("PROGRAMFILES"):
        installed.append(Path(programs, "Tesseract-OCR", "tessdata"))
    return [*folders, Path(), user_folder(), BUNDLED, *filter(os.path.isdir, installed)]


def installed_models(tessdata_dir: Path | None = None) -> list[tuple[str, Path]]:
    """The name and place of every model, by name. Of several with one name, the first is used."""
    found: dict[tuple[str, Path], Path] = {}
    for folder in search_folders(tessdata_dir):
        # The working directory may be anything, such as a home folder: stay on its surface.
        stems = ("*",) if folder == Path() and tessdata_dir is None else ("*", "*/*", "*/*/*")
        with suppress(OSError):
            paths = [path for stem in stems for path in folder.glob(stem + SUFFIX)]
            paths += (path.parent for stem in stems for path in folder.glob(f"{stem}/rec.onnx"))
            for path in filter(_is_model, paths):
                name = path.relative_to(folder).as_posix().removesuffix(SUFFIX)
                found.setdefault((name, path.resolve()), path)
    return sorted(((name, path) for (name, _), path in found.items()), key=lambda pair: pair[0])


def list_languages(tessdata_dir: Path | None = None) -> list[str]:
    """The names that `-l` finds, sorted."""
    return list(dict(installed_models(tessdata_dir)))


def _paths(name: str, tessdata_dir: Path | None) -> Iterator[Path]:
    """The existing files, and folders of ONNX files, that `name` may mean, in order."""
    if name.endswith(SUFFIX) or Path(name).name != name:
        yield from filter(_is_model, [Path(name)])
    for folder in search_folders(tessdata_dir):
        yield from filter(os.path.isfile, [folder / (name.removesuffix(SUFFIX) + SUFFIX)])
        yield from filter(_is_onnx, [folder / name])


def _is_onnx(path: Path) -> bool:
    return any(os.path.isfile(path / name) for name in ONNX_FILES[:2])  # noqa: PTH113


def _is_model(path: Path) -> bool:
    return os.path.isfile(path) or _is_onnx(path)  # noqa: PTH113


def _read(path: Path) -> TrainedData:
    if not path.is_dir():
        return map_traineddata(path) if path.parent == BUNDLED else read_traineddata(path)
    files = {name: path / name for name in ONNX_FILES if (path / name).is_file()}
    if missing := [name for name in ONNX_FILES[:2] if name not in files]:
        raise ModelError(f"{path}: has no {missing[0]}; an ONNX model needs det.onnx and rec.onnx")
    if any(file.stat().st_size > MAX_BYTES for file in files.values()):
        raise LimitError(f"{path}: a model may not exceed 1 GiB")
    return TrainedData({name: read_bytes(file) for name, file in files.items()}, str(path))


def find_model(name: str, tessdata_dir: Path | None = None) -> Path:
    """The file of the model with this name or path."""
    for path in _paths(name, tessdata_dir):
        return path
    if name.endswith(SUFFIX):
        raise MissingModelError(f"{name}: no such model file")
    places = ", ".join(map(str, search_folders(tessdata_dir)))
    from ocrtool.tessdata.catalogue import catalogue

    cure = "'ocrtool models list' shows what can be had, and 'ocrtool train' makes one"
    if name in catalogue():
        option = f" --tessdata-dir {shlex.quote(str(tessdata_dir))}" if tessdata_dir else ""
        cure = f"fetch it with: ocrtool models get {name}{option}"
    raise MissingModelError(f"no model {name!r} in {places}; {cure}")


def read_model(
    name: str, tessdata_dir: Path | None = None, engine: EngineMode = EngineMode.BEST
) -> TrainedData:
    """The first model of this name that holds `engine`; failing that, the first of the name."""
    if name == ORIENTATION:
        return read_traineddata(BUNDLED / f"eng{SUFFIX}")
    for path in _paths(name, tessdata_dir):
        data = _read(path)
        if all(component in data for component in _NEEDS[engine]):
            return data
    return _read(find_model(name, tessdata_dir))


def split_languages(lang: str) -> list[str]:
    """The names in `a+b`. The path of a model stays whole, even with a plus sign in it."""
    if lang.endswith(SUFFIX) and os.path.isfile(lang):  # noqa: PTH113
        return [lang]
    return [name.strip() for name in lang.split("+") if name.strip()]


def load_models(
    lang: str = "eng", tessdata_dir: Path | None = None, variables: Assignments | None = None
) -> list[Model]:
    """Load the models of `-l a+b+~c` and their sub-languages. The first one's settings apply."""
    variables = Variables(variables or {})
    engine = variables.settings.engine_mode
    names = split_languages(lang)
    if names == [ORIENTATION]:
        variables = Variables(variables, {"tessedit_ocr_engine_mode": str(EngineMode.BEST)})
    elif ORIENTATION in names:  # `-l eng+osd` is a common habit
        names.remove(ORIENTATION)
    seen = {name[1:] for name in names if _is_exclusion(name)}
    pending = [(name, 0) for name in names if not _is_exclusion(name)]
    models = []
    for name, depth in pending:  # grows as models name their sub-languages
        if name in seen:
            continue
        seen.add(name)
        if depth > MAX_NESTING:
            raise LimitError(f"{lang}: sub-languages are nested more than {MAX_NESTING} deep")
        try:
            data = read_model(name, tessdata_dir, engine)
        except MissingModelError:
            if depth:  # stock models name companions, such as chi_sim_vert, that few install
                continue
            raise
        models.append(configured(name, data, variables))
        others = {**_own_config(data), **variables}.get("tessedit_load_sublangs", "")
        seen |= {other[1:] for other in split_languages(others) if _is_exclusion(other)}
        pending += [(o, depth + 1) for o in split_languages(others) if not _is_exclusion(o)]
    if not models:
        raise InputError(f"-l {lang!r} names no model; 'ocrtool --list-langs' lists them")
    return models


def _is_exclusion(name: str) -> bool:
    return name.startswith("~")


def configured(name: str, data: TrainedData, variables: Assignments) -> Model:
    """A model with its settings: its own config, overridden by the user's `variables`."""
    # Tesseract passes over values that it cannot read, so models in use may hold some.
    own = Variables(_own_config(data), refuse=lambda *_: None)
    files = {}
    for kind in ("user_words", "user_patterns"):
        if suffix := {**own, **variables}.get(f"{kind}_suffix"):
            path = f"{data.source.removesuffix(SUFFIX)}.{suffix}"
            wanted = f"{kind}_suffix" in variables or os.path.isfile(path)  # noqa: PTH113
            if wanted and f"{kind}_file" not in variables:
                files[f"{kind}_file"] = path
    return Model(
        Path(name).name.removesuffix(SUFFIX), data, Variables(own, files, variables).settings
    )


def _own_config(data: TrainedData) -> dict[str, str]:
    if "config" not in data:
        return {}
    config = parse_config(data.text("config"))
    return {name: value for name, value in config.items() if name not in _USERS_ONLY}
