"""The work of `ocrtool inspect` on a model: saying what it holds."""

from collections import Counter
from collections.abc import Iterator

from ocrtool.engines.classic.model import load_classic_model
from ocrtool.formats import extras
from ocrtool.formats.config import parse_config
from ocrtool.formats.dawg import parse_dawg
from ocrtool.formats.syllables import holds_syllables
from ocrtool.formats.templates import holds_templates, load_templates
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharambigs import parse_unicharambigs
from ocrtool.formats.unicharset import Unicharset, parse_unicharset
from ocrtool.support.wording import counted
from ocrtool.train.report import wrapped

_SHOWN = 300  # characters or fonts


def describe_model(model: TrainedData) -> Iterator[str]:
    yield model.source
    yield "Components:"
    for name, data in model.components.items():
        yield f"  {name:<20}{len(data):>12,} bytes  {_summary(model, name)}".rstrip()
    if "inttemp" in model:
        yield from _classic(model)
    if holds_templates(model):
        unicharset, specimens = load_templates(model)
        yield f"Template engine: {counted(len(specimens.unichars), 'sample')}"
        yield from _characters("Characters", unicharset)
    if "lstm-unicharset" in model:
        yield from _characters("Characters of the network", _unicharset(model, "lstm-unicharset"))
    if "config" in model and (variables := parse_config(model.text("config"))):
        yield "Config:"
        yield from (f"  {name} {value}" for name, value in variables.items())


def _unicharset(model: TrainedData, name: str) -> Unicharset:
    return parse_unicharset(model.text(name), model.place(name))


def _summary(model: TrainedData, name: str) -> str:
    place = model.place(name)
    if name.endswith("-dawg") and not name.startswith("cube"):
        graph = parse_dawg(model[name], place, big_endian=model.big_endian)
        return counted(len(graph.labels), "edge")
    if name == "unicharambigs" and "unicharset" in model:
        rules = parse_unicharambigs(model.text(name), place, _unicharset(model, "unicharset"))
        return counted(len(rules), "rule")
    if name == extras.COMPONENT:
        return ", ".join(extras.parse_sections(model[name], place))
    return " ".join(bytes(model[name][:200]).decode(errors="replace").split()) * (name == "version")


def _classic(model: TrainedData) -> Iterator[str]:
    loaded = load_classic_model(model)
    templates = loaded.templates
    article = "a" if loaded.gaussians or holds_syllables(model) else "no"
    counts = (
        counted(len(templates), "class"),
        counted(len(templates.config_lengths), "config"),
        counted(int(templates.proto_counts.sum()), "proto"),
        "a committee for handwriting" if loaded.committee else f"{article} discriminant",
    )
    yield f"Classic engine: {', '.join(counts)}"
    yield from _characters("Characters", loaded.unicharset)
    trained = set(loaded.unichars.tolist())
    if bare := [u.text for i, u in enumerate(loaded.unicharset) if u.is_text and i not in trained]:
        yield from _list(f"Without templates: {len(bare):,}", bare)
    yield from _list(f"Fonts: {len(templates.fonts):,}", [font.name for font in templates.fonts])


def _characters(title: str, unicharset: Unicharset) -> Iterator[str]:
    unichars = [unichar for unichar in unicharset if unichar.is_text]
    scripts = Counter(unichar.script for unichar in unichars).most_common()
    shares = ", ".join(f"{script} {count:,}" for script, count in scripts)
    yield from _list(f"{title}: {len(unichars):,} ({shares})", sorted(u.text for u in unichars))


def _list(title: str, items: list[str]) -> Iterator[str]:
    yield title
    yield from wrapped([" ".join(items[:_SHOWN]) + " …" * (len(items) > _SHOWN)])
