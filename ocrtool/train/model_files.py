"""The work of `combine`: packing components into a model, and taking them out again."""

from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate
from pathlib import Path

from ocrtool.errors import InputError, ModelError
from ocrtool.formats.binary import Buffer
from ocrtool.formats.dawg import parse_dawg
from ocrtool.formats.pffmtable import parse_pffmtable
from ocrtool.formats.syllables import holds_syllables, load_syllables
from ocrtool.formats.templates import holds_templates, load_templates
from ocrtool.formats.traineddata import (
    COMPONENTS,
    TrainedData,
    format_traineddata,
    read_traineddata,
)
from ocrtool.formats.unicharambigs import parse_unicharambigs
from ocrtool.formats.unicharset import parse_unicharset
from ocrtool.support.files import decode_text, read_bytes, refuse_overwrite, write_files
from ocrtool.train.text.labels import named

Warn = Callable[[str], None]

_TEXTS = ("config", "unicharset", "unicharambigs", "normproto", "params-model", "lstm-unicharset")
_CLASSIC = {
    "unicharset": "unicharset_extract",
    "inttemp": "mftraining",
    "pffmtable": "mftraining",
    "normproto": "cntraining",
}  # and the command that writes each


def combine(prefix: str, warn: Warn) -> tuple[Path, Mapping[str, Buffer]]:
    """PREFIX.* -> PREFIX.traineddata. What the chain wrote need not be renamed first."""
    prefix = prefix.removesuffix(".traineddata").removesuffix(".") + "."
    output = Path(prefix + "traineddata")
    paths = {name: path for name in COMPONENTS if (path := Path(prefix + name)).is_file()}
    for name in (*_CLASSIC, "shapetable") if "lstm" not in paths else ():
        bare = output.with_name(name)
        if not bare.is_file():
            continue
        # A bare shapetable may only be packed with the bare templates that it came with.
        if name not in paths and (
            name != "shapetable" or paths.get("inttemp") == bare.with_name("inttemp")
        ):
            paths[name] = bare
        elif name in paths and name != "unicharset" and _is_newer(bare, paths[name]):
            warn(f"{bare}: is newer than {paths[name]}, which is the one packed")
    if not paths:
        raise InputError(f"{prefix}*: no components found; expected files such as {prefix}inttemp")
    refuse_overwrite([output], paths.values())
    components = {name: load_component(name, path) for name, path in paths.items()}
    _write(output, components, warn)
    return output, components


def _is_newer(path: Path, other: Path) -> bool:
    return path.stat().st_mtime > other.stat().st_mtime and read_bytes(path) != read_bytes(other)


def load_component(name: str, path: Path) -> bytes:
    """Tesseract reads text components only as plain UTF-8 that ends in a line feed."""
    data = read_bytes(path)
    if name not in _TEXTS:
        return data
    text = decode_text(data, str(path))
    return (text if text.endswith("\n") or not text else text + "\n").encode()


def _write(output: Path, components: Mapping[str, Buffer], warn: Warn) -> None:
    check_model(TrainedData({n: data for n, data in components.items() if data}, str(output)), warn)
    write_files({output: format_traineddata(components)})


def check_model(model: TrainedData, warn: Warn) -> None:
    """Refuse the mixtures of components that Tesseract crashes on, or silently reads badly with."""
    if holds_templates(model):
        load_templates(model)
    elif "inttemp" in model or ("lstm" not in model and "lstm-unicharset" not in model):
        _check_classic(model, warn)
    for name in model.components:
        owner = "lstm-unicharset" if name.startswith("lstm") else "unicharset"
        if name.endswith("-dawg") and not name.startswith("cube") and owner in model:
            graph = parse_dawg(model[name], model.place(name))
            count = len(parse_unicharset(model.text(owner), model.place(owner)))
            if graph.unichar_count != count:
                raise ModelError(
                    f"{model.place(name)}: was made for {graph.unichar_count} unichars, but the "
                    f"{owner} has {count}; run wordlist2dawg again"
                )


def _check_classic(model: TrainedData, warn: Warn) -> None:
    from ocrtool.engines.classic.model import load_classic_model

    for name, command in _CLASSIC.items():
        if name not in model:
            raise ModelError(f"{model.source}: needs a {name} component, which {command} writes")
    if "shapetable" not in model and b"\0" in bytes(model["pffmtable"][:4]):
        raise ModelError(f"{model.source}: needs the shapetable that mftraining wrote")
    loaded = load_classic_model(model)
    unicharset, sized = loaded.unicharset, set(loaded.size_groups.unichars)
    listed = parse_pffmtable(
        model["pffmtable"], model.place("pffmtable"), with_shapetable="shapetable" in model
    ).unichars
    if unknown := [text for text in listed if text not in unicharset.ids]:
        raise ModelError(
            f"{model.place('unicharset')}: lacks {named(unknown)}, which the templates have; "
            "combine the one that mftraining -O writes"
        )
    if list(listed) != list(unicharset.ids)[: len(listed)] and "shapetable" in model:
        raise ModelError(
            f"{model.place('unicharset')}: is not in the order that the templates were made for; "
            "run mftraining again"
        )
    trained = [unicharset[index].text for index in sorted(set(loaded.unichars.tolist()))]
    if unsized := [text for text in trained if text not in sized]:
        warn(f"{model.place('normproto')}: lacks {named(unsized)}; run cntraining on all .tr files")
    if holds_syllables(model):
        load_syllables(model, len(unicharset))
    if "unicharambigs" in model:
        text, place = model.text("unicharambigs"), model.place("unicharambigs")
        try:
            parse_unicharambigs(text, place, unicharset, strict=True)
        except InputError as error:
            warn(f"{error}; such rules have no effect")


def _component_named(path: Path) -> str:
    name = path.name.rpartition(".")[2]
    if name not in COMPONENTS:
        raise InputError(f"{path}: its suffix must name a component: {', '.join(COMPONENTS)}")
    return name


def _read_native(path: Path) -> TrainedData:
    model = read_traineddata(path)
    if model.big_endian:
        raise ModelError(f"{path}: is big-endian; its components cannot be used apart from it")
    return model


def contents(path: Path) -> list[str]:
    """A line for each component."""
    model = read_traineddata(path)
    sizes = {name: len(model[name]) for name in COMPONENTS if name in model}
    offsets = accumulate(sizes.values(), initial=8 * len(COMPONENTS))  # as Tesseract counts
    return [
        f"{COMPONENTS.index(name)}:{name}:size={size}, offset={offset}"
        for (name, size), offset in zip(sizes.items(), offsets, strict=False)
    ]


def unpack(path: Path, prefix: str) -> list[Path]:
    prefix = prefix if prefix.endswith((".", "/")) else prefix + "."
    outputs = [Path(prefix + name) for name in read_traineddata(path).components]
    extract(path, outputs)
    return outputs


def extract(path: Path, outputs: Sequence[Path]) -> None:
    """The suffix of each output says which component it gets."""
    model = _read_native(path)
    refuse_overwrite(outputs, [path])
    write_files({output: bytes(model[_component_named(output)]) for output in outputs})


def overwrite(path: Path, sources: Sequence[Path], warn: Warn) -> Mapping[str, Buffer]:
    names = [_component_named(source) for source in sources]
    fresh = {n: load_component(n, source) for n, source in zip(names, sources, strict=True)}
    components = {**_read_native(path).components, **fresh}
    _write(path, components, warn)
    return components
