"""The work of `combine_lang_model`: a model with characters and dictionaries, but no network."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from pathlib import Path

from ocrtool import __version__
from ocrtool.errors import InputError, ModelError
from ocrtool.formats.recoder import MAX_CODE_LENGTH, Codes, format_recoder, parse_recoder
from ocrtool.formats.traineddata import TrainedData, format_traineddata
from ocrtool.formats.unicharset import RESERVED, Unicharset, format_unicharset, parse_unicharset
from ocrtool.support.files import numbered_lines, read_text, write_files
from ocrtool.train.lstm_tools.unicharsets import completed, read_unicharset
from ocrtool.train.model_files import load_component
from ocrtool.train.network.spelling import Spelling
from ocrtool.train.text.wordlists import ALWAYS, IF_RIGHT_TO_LEFT, NEVER, graph_of

_BROKEN = 2  # the id whose class is the blank
_HANGUL = range(0xAC00, 0xD7A4)
_MOST_CLASSES = 1 << 15

Radicals = Mapping[str, Sequence[int]]  # the shapes that each Han character is made of


def combine_lang_model(
    unicharset_file: Path,
    scripts: Path | None,
    lists: Mapping[str, Path | None],
    folder: Path,
    name: str,
    version: str,
    right_to_left: bool,
    pass_through: bool,
    say: Callable[[str], None],
) -> Path:
    """Writes FOLDER/NAME/NAME.traineddata. `lists` are for "word", "punc" and "number"."""
    if not name.strip(". ") or name != Path(name).name:
        raise InputError(f"--lang is {name!r}; it must be a name without a folder")
    given = read_unicharset(unicharset_file)
    say(f"Loaded unicharset of size {len(given)} from file {unicharset_file}")
    reserved = {unichar.text: unichar for unichar in RESERVED}  # an old set lacks two of them
    unicharset = completed(Unicharset((reserved | {u.text: u for u in given}).values()), scripts)
    if pass_through:
        codes: Codes = tuple(zip(range(len(unicharset))))
    else:
        codes = recoded(unicharset, _radicals(scripts, unicharset))
    components = {
        "lstm-unicharset": format_unicharset(unicharset).encode(),
        "lstm-recoder": format_recoder(codes),
        "version": ":".join(filter(None, (f"ocrtool {__version__}", version))).encode(),
    }
    if scripts and (config := scripts / name / f"{name}.config").is_file():
        components["config"] = load_component("config", config)
    reversals = {"word": IF_RIGHT_TO_LEFT, "punc": ALWAYS if right_to_left else NEVER}
    for kind, path in lists.items():
        if path and not path.is_file():
            say(f"Failed to read data from: {path}")
        elif path:
            reverse, spaces = reversals.get(kind, NEVER), kind != "word"
            if graph := graph_of(path, unicharset, reverse, say, spaces=spaces):
                components[f"lstm-{kind}-dawg"] = graph
    prefix, classes = folder / name / name, 1 + max(map(max, codes))
    texts = [" ", None, "<nul>", *(unichar.text for unichar in list(unicharset)[len(RESERVED) :])]
    table = (f"{','.join(map(str, c))}\t{t}\n" for c, t in zip(codes, texts, strict=True) if t)
    write_files(
        {
            (output := Path(f"{prefix}.traineddata")): format_traineddata(components),
            Path(f"{prefix}.unicharset"): components["lstm-unicharset"],
            Path(f"{prefix}.charset_size={classes}.txt"): "".join(table),
        }
    )
    return output


def recoded(unicharset: Unicharset, radicals: Radicals) -> Codes:
    """A class for each code point, jamo or radical. The space is the first, the blank the last."""
    seen: Counter[tuple[int, ...]] = Counter()

    def parts(text: str) -> Sequence[Hashable]:
        if len(text) == 1 and ord(text) in _HANGUL:
            place = ord(text) - _HANGUL.start
            return ("lead", place // 588), ("vowel", place % 588 // 28), ("tail", place % 28)
        if shapes := tuple(radicals.get(text, ())):
            seen[shapes] += 1  # characters of the same shapes are told apart by a count
            return [*enumerate(shapes), *[("count", seen[shapes])] * (seen[shapes] > 1)]
        return text if len(text) <= MAX_CODE_LENGTH else [text]

    classes: dict[Hashable, int] = {" ": 0}
    spelled = [
        tuple(classes.setdefault(part, len(classes)) for part in parts(unichar.text))
        for unichar in list(unicharset)[len(RESERVED) :]
    ]
    return ((0,), (len(classes),), (len(classes),), *spelled)


def _radicals(scripts: Path | None, unicharset: Unicharset) -> Radicals:
    """From radical-stroke.txt, whose lines are a code point and its shapes, all in decimal."""
    path = (scripts or Path()) / "radical-stroke.txt"
    wanted = {ord(u.text): u.text for u in unicharset if u.script == "Han" and len(u.text) == 1}
    if not (wanted and scripts and path.is_file()):
        return {}
    radicals = {}
    for number, line in numbered_lines(read_text(path)):
        if not (fields := line.partition("#")[0].split()):
            continue
        if not all(field.isascii() and field.isdigit() and len(field) < 8 for field in fields):
            raise InputError(f"{path}:{number}: expected a code point and its shapes, as numbers")
        code, *shapes = map(int, fields)
        if code in wanted and len(shapes) < MAX_CODE_LENGTH:
            radicals[wanted[code]] = shapes
    return radicals


def spelling_of(starter: TrainedData) -> Spelling:
    """For the texts of `.lstmf` files."""
    if "lstm-unicharset" not in starter or "lstm-recoder" not in starter:
        raise ModelError(
            f"{starter.source}: lacks lstm-unicharset or lstm-recoder; combine_lang_model makes a "
            "starter model with both"
        )
    place = starter.place("lstm-recoder")
    unicharset = parse_unicharset(starter.text("lstm-unicharset"), starter.place("lstm-unicharset"))
    codes = parse_recoder(starter["lstm-recoder"], place, big_endian=starter.big_endian)
    sound = all(code and 0 <= min(code) <= max(code) < _MOST_CLASSES for code in codes)
    if not sound or len(codes) < max(len(unicharset), len(RESERVED)):
        raise ModelError(f"{place}: damaged: it does not spell every character of the unicharset")
    has_markers = len(unicharset) > _BROKEN and not unicharset[_BROKEN].is_text
    blank = codes[_BROKEN if has_markers else -1][0]
    return Spelling(unicharset, codes[: len(unicharset)], blank, reorders=False)
