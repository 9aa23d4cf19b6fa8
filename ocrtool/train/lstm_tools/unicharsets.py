"""The work of `merge_unicharsets` and `set_unicharset_properties`."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from ocrtool.formats.unicharset import (
    OPEN_RANGE,
    Unichar,
    Unicharset,
    format_unicharset,
    parse_unicharset,
)
from ocrtool.support.files import read_text, refuse_other_kind, refuse_overwrite, write_files
from ocrtool.train.text.unicharset import UNICHARSET_FILE, build_unicharset


def read_unicharset(path: Path) -> Unicharset:
    return parse_unicharset(read_text(path), str(path))


def merge(sources: Sequence[Path], output: Path) -> list[int]:
    """The first set keeps its ids. Returns the size of each set."""
    refuse_other_kind(output, *UNICHARSET_FILE)
    sets = [read_unicharset(path) for path in sources]
    unichars: dict[str, Unichar] = {}
    for unichar in (unichar for own in sets for unichar in own):
        unichars.setdefault(unichar.text, unichar)
    write_files({output: format_unicharset(_linked(unichars.values()))})
    return [len(own) for own in sets]


def set_properties(source: Path, output: Path, scripts: Path | None, heights: Path | None) -> None:
    """`heights` gets the x-heights of fonts, as far as the folder `scripts` has them."""
    refuse_other_kind(output, *UNICHARSET_FILE)
    unicharset = completed(read_unicharset(source), scripts)
    files = {output: format_unicharset(unicharset)}
    if heights:
        refuse_overwrite([heights, output], [])
        refuse_overwrite([heights], [source])
        files[heights] = "".join(map(read_text, _script_files(unicharset, scripts, "xheights")))
    write_files(files)


def completed(unicharset: Unicharset, scripts: Path | None) -> Unicharset:
    """With what Unicode says of each symbol, and the sizes in `scripts`/SCRIPT.unicharset."""
    fresh = build_unicharset((unichar.text for unichar in unicharset if unichar.is_text), ())
    files = _script_files(fresh, scripts, "unicharset")
    known = {unichar.text: unichar for path in files for unichar in read_unicharset(path)}

    def described(old: Unichar) -> Unichar:
        if not old.is_text:
            return old
        sized = known.get(old.text, old) if old.top == old.bottom == OPEN_RANGE else old
        new = fresh[fresh.ids[old.text]]
        return new._replace(bottom=sized.bottom, top=sized.top, spacing=sized.spacing)

    return _linked(map(described, unicharset))


def _linked(unichars: Iterable[Unichar]) -> Unicharset:
    """With the ids of other cases and mirror images worked out afresh."""
    alone = (unichar._replace(other_case=None, mirror=None) for unichar in unichars)
    return build_unicharset((), (), Unicharset(alone))


def _script_files(unicharset: Unicharset, folder: Path | None, suffix: str) -> list[Path]:
    scripts = sorted({unichar.script for unichar in unicharset if unichar.is_text})
    paths = (folder / f"{script}.{suffix}" for script in scripts) if folder else ()
    return [path for path in paths if path.is_file() and path.stat().st_size]
