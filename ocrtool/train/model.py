"""`train_model`: from fonts, sheets, transcripts and glyph images to a model, in one call."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from ocrtool.errors import InputError
from ocrtool.files import read_text, refuse_overwrite, write_files
from ocrtool.formats.inttemp import Font
from ocrtool.formats.tr import Sample
from ocrtool.formats.traineddata import TrainedData, format_traineddata
from ocrtool.models import SUFFIX, load_models, read_model
from ocrtool.settings import EngineMode
from ocrtool.train import DEFAULT_MAX_CONFIGS, ENGINES
from ocrtool.train.classic import Components
from ocrtool.train.combining import check_model
from ocrtool.train.engines import ShapeTrainer, Trainer
from ocrtool.train.extension import Base
from ocrtool.train.fonts import Face, find_font
from ocrtool.train.gathering import gather
from ocrtool.train.inputs import Inputs, find_inputs
from ocrtool.train.language import add_language, borrow_english
from ocrtool.train.report import Suspect, TrainingReport
from ocrtool.train.rescanning import rescans_of_rare
from ocrtool.train.sampling import Harvest, samples_of
from ocrtool.train.steps import read_fonts
from ocrtool.train.suspects import find_doubts
from ocrtool.train.templates import TemplateTrainer, borrowed, specimens_in

AnyPath = str | os.PathLike[str]
Progress = Callable[[str, int, int], None]  # what is being done, steps finished, steps in all

_SET_ASIDE = 5  # every so-manyth sample of a class


def train_model(
    name: str,
    inputs: Iterable[AnyPath] | AnyPath = (),
    *,
    fonts: Iterable[AnyPath] | AnyPath = (),
    text: AnyPath | None = None,
    words: AnyPath | None = None,
    base: AnyPath | None = None,
    engine: str = "shape",
    bootstrap: AnyPath | None = None,
    output_dir: AnyPath = ".",
    max_configs: int = DEFAULT_MAX_CONFIGS,
    progress: Progress | None = None,
) -> TrainingReport:
    """Train NAME.traineddata, write it into `output_dir`, and report on it.

    `inputs` are images with a `.box` or `.gt.txt` file beside them, or folders of those or of
    glyph images. `fonts` are font files or names, of which the characters in the file `text` are
    trained; by default, those of English, with its dictionary. `words` is a file of other words.
    `base` is the name or path of a model to add to. `engine` is "shape" or "template".
    `bootstrap` is a model that labels the images which have no labels.
    """
    output = _output_path(name, Path(output_dir))
    found = find_inputs([Path(path) for path in _listed(inputs)], unlabelled=bool(bootstrap))
    faces = [find_font(font) for font in _listed(fonts)]
    _check_engine(engine, words)
    start = read_model(os.fspath(base), None, EngineMode.SHAPE) if base else None
    shapes = Base(start) if start and engine == "shape" else None
    specimens = specimens_in(start) if start and engine == "template" else []
    labellers = load_models(os.fspath(bootstrap)) if bootstrap else []
    models = (model.source for model in (start, *(m.data for m in labellers)) if model)
    others = [Path(path) for path in (text, words, *models) if path]
    picture = output.with_suffix(".removed.png")
    refuse_overwrite([output, picture], [*found.files, *others, *(face.path for face in faces)])
    characters = _characters(text, faces)
    if words:
        read_text(Path(words))  # so that a fault in it shows before the work, not after
    if max_configs < 1:
        raise InputError(f"max_configs is {max_configs}; it must be at least 1")

    notes: list[str] = []
    steps = len(found.sheets) + len(found.transcripts) + len(found.glyph_sets) + len(faces) + 2
    tell = progress or (lambda *_: None)
    tell("sampling", 0, steps)
    harvest = Harvest(skips=list(found.skips))
    guide = start.source if start else "eng"
    for done, part in enumerate(gather(found, faces, characters, guide, notes.append), 1):
        harvest.add(part)
        tell("sampling", done, steps)
    if labellers:
        from ocrtool.train.bootstrap import label_images  # slow to import

        harvest.add(label_images(labellers, found.unlabelled, notes.append))
    _require_samples(harvest)

    # Drawn samples cost nothing, and their labels are right however much they look like others.
    drawn = {str(face.path) for face in faces}
    scanned = [cutout.source not in drawn for cutout in harvest.cutouts]
    labels = [cutout.label for cutout in harvest.cutouts]
    trainer: Trainer
    files: dict[Path, bytes] = {}
    if engine == "template":
        specimens += borrowed([model.data for model in labellers], {*labels, *(s.label for s in specimens)}, notes.append)
        trainer = TemplateTrainer(harvest.cutouts, scanned, specimens, max_configs)
        if suspects := trainer.removed:
            files[picture] = trainer.picture
            notes.append(f"the samples with likely wrong labels are left out; {picture} shows them")
    else:
        samples = samples_of(harvest.cutouts)
        styles = _font_styles(found, faces, {sample.font for sample in samples}, notes)
        extras = samples_of(rescans_of_rare(harvest.cutouts))
        trainer = ShapeTrainer(samples, extras, styles, shapes, max_configs)
        suspects = _suspects(harvest, samples, scanned) if any(scanned) else []
    tell("training", steps - 2, steps)
    components, set_aside, misread = _trial(trainer, labels)
    if set_aside and any(scanned):
        tell("training on all samples", steps - 1, steps)
        components = trainer.train(range(len(labels)))
    if engine == "shape" and not (text or words or start or any(scanned)):
        borrow_english(components, notes.append)
    add_language(components, found.extras, Path(words) if words else None, notes.append)
    check_model(TrainedData(components, str(output)), notes.append)
    if start and "lstm" in start:
        notes.append(f"the network of {start.source} is left out; it has not learnt these")
    write_files({output: format_traineddata(components), **files})
    tell("done", steps, steps)
    return TrainingReport(
        output, Counter(labels), harvest.skips, set_aside, misread, suspects, notes
    )


def _check_engine(engine: str, words: AnyPath | None) -> None:
    if engine not in ENGINES:
        raise InputError(f"there is no engine {engine!r}; use one of {', '.join(ENGINES)}")
    if words and engine == "template":
        raise InputError(f"{words}: the template engine uses no dictionary; leave out --words")


def _listed(paths: Iterable[AnyPath] | AnyPath) -> list[str]:
    return [os.fspath(p) for p in ([paths] if isinstance(paths, str | os.PathLike) else paths)]


def _output_path(name: str, folder: Path) -> Path:
    stem = name.removesuffix(SUFFIX)
    if not stem.strip(". ") or "+" in stem or stem != Path(stem).name:
        raise InputError(
            f"{name!r} cannot name a model; the name comes first, without a folder or a plus sign"
        )
    return folder / (stem + SUFFIX)


def _characters(text: AnyPath | None, faces: Sequence[Face]) -> str | None:
    if text is None:
        return None
    if not faces:
        raise InputError(f"{text}: a text is for drawing in a font, but no font is named")
    if not (content := read_text(Path(text))).strip():
        raise InputError(f"{text}: holds no text")
    return content


def _require_samples(harvest: Harvest) -> None:
    if harvest.cutouts:
        return
    if harvest.skips:
        raise InputError(f"{harvest.skips[0]}; nothing in the input gave a sample")
    raise InputError("nothing to train on: give a font, or images with .box or .gt.txt files")


def _font_styles(
    found: Inputs, faces: Sequence[Face], used: set[str], notes: list[str]
) -> list[Font]:
    """Styles change no reading, so a faulty font_properties is only worth a note."""
    fonts = [face.describe() for face in faces]
    for path in found.extras.get("font_properties", ()):
        try:
            fonts += read_fonts(path)
        except InputError as error:
            notes.append(f"{error}; the file is not used")
    return list({font.name: font for font in fonts if font.name in used}.values())


def _trial(
    trainer: Trainer, labels: Sequence[str]
) -> tuple[Components, int, Counter[tuple[str, str]]]:
    """A model made without some samples; how many those were, and its mistakes on them."""
    seen: Counter[str] = Counter()
    kept: list[int] = []
    aside: list[int] = []
    for place, label in enumerate(labels):
        seen[label] += 1
        (kept if seen[label] % _SET_ASIDE else aside).append(place)
    model = trainer.train(kept)
    readings = zip(aside, trainer.read(model, aside) if aside else (), strict=True)
    misread = Counter((labels[place], read) for place, read in readings if read != labels[place])
    return model, len(aside), misread


def _suspects(harvest: Harvest, samples: Sequence[Sample], asked: Sequence[bool]) -> list[Suspect]:
    doubts = (
        (harvest.cutouts[d.sample], d.likely) for d in find_doubts(samples) if asked[d.sample]
    )
    return [Suspect(c.source, c.entry.line, c.label, likely) for c, likely in doubts]
