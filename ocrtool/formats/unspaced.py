"""The mark of a model that writes no spaces: an empty `unspaced` section of `extras.py`."""

from ocrtool.formats.extras import COMPONENT, Section, format_sections, parse_sections
from ocrtool.formats.traineddata import Components, TrainedData

_NAME, _VERSION = "unspaced", 1


def writes_spaces(model: TrainedData) -> bool:
    section = parse_sections(model.components.get(COMPONENT, b""), model.source).get(_NAME)
    if section:
        section.open(model.source, _VERSION)
    return section is None


def with_spaces(components: Components, wanted: bool) -> Components:
    sections = parse_sections(components.get(COMPONENT, b""), "the model")
    if wanted == (_NAME not in sections):
        return components
    if not sections.pop(_NAME, None):
        sections[_NAME] = Section(_VERSION, b"")
    return components | {COMPONENT: format_sections(sections)}
