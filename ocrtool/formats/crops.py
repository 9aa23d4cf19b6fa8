"""A second network in a model, for pixels as they come, in the `crops` section of `extras.py`.

The payload is a traineddata file. What it lacks, such as dictionaries, is taken from the model.
"""

from collections.abc import Mapping
from dataclasses import replace

from ocrtool.formats.extras import COMPONENT, Section, format_sections, parse_sections
from ocrtool.formats.traineddata import (
    Components,
    TrainedData,
    format_traineddata,
    parse_traineddata,
)

_NAME, _VERSION = "crops", 1


def strong_model(model: TrainedData) -> TrainedData | None:
    section = parse_sections(model.components.get(COMPONENT, b""), model.source).get(_NAME)
    if section is None:
        return None
    place = f"{model.source} ({_NAME})"
    own = parse_traineddata(section.open(place, _VERSION).data, place)
    return replace(own, components={**model.components, **own.components})


def with_strong_network(
    model: TrainedData, other: Mapping[str, bytes | memoryview] | None
) -> Components:
    """The model's components, with the network of `other` for crops, or with none."""
    components = {name: bytes(part) for name, part in model.components.items()}
    sections = parse_sections(components.get(COMPONENT, b""), model.source)
    if sections.pop(_NAME, None):
        del components[COMPONENT]
    if other:
        own = {n: p for n, p in other.items() if n.startswith("lstm-") and p != components.get(n)}
        sections[_NAME] = Section(_VERSION, format_traineddata({"lstm": other["lstm"], **own}))
    return components | ({COMPONENT: format_sections(sections)} if sections else {})
