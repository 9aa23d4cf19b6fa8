"""What the page shows of a training run: before and after, and where each finding is."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from rapidfuzz.distance import Levenshtein

from ocrtool.editor.images import Image, is_xml
from ocrtool.editor.lines import open_lines
from ocrtool.editor.material import Origin
from ocrtool.editor.model import Model
from ocrtool.editor.xml_lines import open_xml_lines
from ocrtool.errors import OcrError
from ocrtool.formats.box import BoxEntry, parse_box
from ocrtool.formats.review_rows import Place
from ocrtool.formats.xml_lines import read_xml_pages
from ocrtool.support.files import read_text
from ocrtool.train.report import Suspect, TrainingReport
from ocrtool.train.samples.from_boxes import Skip

Json = dict[str, Any]

_ENOUGH = 1000  # characters to compare the proposing model on
_SET_ASIDE = 5  # the classic engines test on every so-manyth sample of a class


class Links:
    """Finds what a line of a file held when training began. Edits may shift the lines."""

    def __init__(self, origins: Mapping[str, Origin]) -> None:
        self._origins = origins
        self._held: dict[tuple[str, int], Json] = {}
        for source in origins:
            with suppress(OcrError):  # training reports it, if it uses the file
                self._held |= {(source, line): held for line, held in _held_by(Path(source))}

    def of(self, items: Iterable[Suspect | Skip]) -> list[Json]:
        return [item._asdict() | self._link(item.source, item.line) for item in items]

    def _link(self, source: str, line: int) -> Json:
        if not (origin := self._origins.get(source)):
            return {}
        place = {"image": origin.image, "source": str(origin.path), "line": line}
        return place | self._held.get((source, line), {})

    def renamed(self, text: str) -> str:
        """With the names of the user's files in place of their copies."""
        for source, (_, path) in self._origins.items():
            text = text.replace(source, str(path))
        return text


def _held_by(path: Path) -> Iterator[tuple[int, Json]]:
    if is_xml(path):
        lines = (line for page in read_xml_pages(path) for line in page.lines)
        yield from ((line.number, {"text": line.text}) for line in lines)
    elif path.suffix.lower() == ".box":
        yield from ((e.line, {"box": e._asdict()}) for e in parse_box(read_text(path), "").entries)
    else:
        yield from ((n, {"text": text}) for n, text in enumerate(read_text(path).split("\n"), 1))


def summary(report: TrainingReport, links: Links) -> Json:
    from ocrtool.train.network.report import NetworkReport  # slow to import

    wrong = Counter(label for label, _ in Counter(report.misread).elements())
    trials = {
        label: (count // _SET_ASIDE - wrong[label], count // _SET_ASIDE)
        for label, count in report.samples.items()
    }
    unit, before = "sample", None
    if isinstance(report, NetworkReport):
        unit, trials = "character", dict(report.new_characters)
        before = None if report.error_before is None else max(1 - report.error_before, 0)
    confusions = Counter(report.misread).most_common()
    return {
        "text": links.renamed(str(report)),
        "unit": unit,
        "classes": len(report.samples),
        "samples": sum(report.samples.values()),
        "setAside": report.set_aside,
        "before": before,
        "accuracy": report.accuracy and max(report.accuracy, 0),
        "notLearnt": [
            {"label": label, "right": right, "tried": tried}
            for label, (right, tried) in sorted(trials.items())
            if tried and 2 * right <= tried
        ],
        "untested": sorted(label for label, (_, tried) in trials.items() if not tried),
        "notes": list(report.notes),
        "confusions": [{"label": a, "likely": b, "count": count} for (a, b), count in confusions],
        "mistakes": links.of(report.mistakes),
        "suspects": links.of(report.suspects),
        "skipped": links.of(report.skipped),
    }


def agreement(model: Model, images: Sequence[Image]) -> float | None:
    """The share of the saved labels' characters that `model` reads right, on the first images."""
    right = total = 0
    for image in images:
        with suppress(OcrError):  # training has reported it
            for label, reading in _readings(model, image):
                label, reading = "".join(label.split()), "".join(reading.split())
                right += max(len(label) - Levenshtein.distance(label, reading), 0)
                total += len(label)
        if total >= _ENOUGH:
            break
    return right / total if total else None


def _readings(model: Model, image: Image) -> Iterator[tuple[str, str]]:
    if (path := image.labels("lines")).exists():
        document, readings, _ = (
            open_xml_lines(path, image.path, model)
            if is_xml(path)
            else open_lines(path, image.path, model, [])
        )
        yield from ((r.value, readings[r.id].text) for r in document.rows if r.state.is_label)
        return
    if not image.labels("boxes").exists():
        return
    glyphs = [(_place(glyph), glyph.label) for glyph in model.make_boxes(image.path, "")]
    for box in parse_box(read_text(image.labels("boxes")), "").entries[:_ENOUGH]:
        place = _place(box)
        yield box.label, "".join(label for own, label in glyphs if place.holds(own))


def _place(box: BoxEntry) -> Place:
    return Place(box.page, *box[1:5])
