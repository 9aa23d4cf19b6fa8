"""`train_model`: from fonts, sheets, transcripts and glyph images to a model, in one call."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ocrtool.errors import InputError
from ocrtool.formats.inttemp import Font
from ocrtool.formats.tr import Sample
from ocrtool.formats.traineddata import Components, TrainedData, format_traineddata
from ocrtool.formats.unspaced import with_spaces, writes_spaces
from ocrtool.models import SUFFIX, Model, load_models, read_model
from ocrtool.settings import EngineMode
from ocrtool.support.files import read_text, refuse_overwrite, write_files
from ocrtool.train import AUTO, DEFAULT_MAX_CONFIGS, ENGINES, OLD_NAME
from ocrtool.train.classic.extension import Base
from ocrtool.train.classic.tools import read_fonts
from ocrtool.train.comparison import measured, with_best_engine
from ocrtool.train.dictionaries import ENGLISH, add_language, borrow_english
from ocrtool.train.engines import ClassicTrainer, Trainer
from ocrtool.train.model_files import check_model
from ocrtool.train.network import NetworkOptions
from ocrtool.train.render.fontlists import read_font_list
from ocrtool.train.render.fonts import Face, find_font
from ocrtool.train.report import NO_SPACES, Suspect, TrainingReport
from ocrtool.train.samples.augmentation import rescans_of_rare
from ocrtool.train.samples.from_boxes import Cutout, Harvest, samples_of
from ocrtool.train.samples.gathering import gather
from ocrtool.train.samples.inputs import Inputs, find_inputs
from ocrtool.train.samples.wrong_labels import find_doubts
from ocrtool.train.template.trainer import TemplateTrainer, borrowed, specimens_in
from ocrtool.train.text.labels import lack_spaces

AnyPath = str | os.PathLike[str]
Progress = Callable[[str, int, int], None]  # what is being done, steps finished, steps in all

_SET_ASIDE = 5  # every so-manyth sample of a class


def train_model(
    name: str,
    inputs: Iterable[AnyPath] | AnyPath = (),
    *,
    fonts: Iterable[AnyPath] | AnyPath = (),
    font_list: AnyPath | None = None,
    langdata: AnyPath | None = None,
    text: AnyPath | None = None,
    words: AnyPath | None = None,
    base: AnyPath | None = None,
    engine: str = "shape",
    bootstrap: AnyPath | None = None,
    output_dir: AnyPath = ".",
    max_configs: int = DEFAULT_MAX_CONFIGS,
    spec: str | None = None,
    minutes: float | None = None,
    lines: int | None = None,
    learning_rate: float | None = None,
    progress: Progress | None = None,
    text_from_names: bool = False,
    validation: Iterable[AnyPath] | AnyPath = (),
    epochs: int | None = None,
    target_error: float | None = None,
    patience: int | None = None,
    forget: bool = False,
    tune: str | None = None,
) -> TrainingReport:
    """Train NAME.traineddata, write it into `output_dir`, and report on it.

    `inputs` are images with a `.box`, `.gt.txt`, PAGE or ALTO file beside them, or folders of those
    or of glyph images. With `text_from_names`, the name of any other image is its text.
    `validation` names such images to measure the model on.

    `fonts` are font files or names, of which the characters in the file `text` are
    trained; by default, those of English, with its dictionary. `words` is a file of other words.
    `base` is the name or path of a model to add to. `engine` is "classic" (or its other name,
    "shape"), "template", "network", or "auto" for whichever reads best.
    `bootstrap` is a model that labels the images which have no labels. `font_list` is a file that
    names more fonts, and `langdata` a folder that `ocrtool langdata` wrote.

    A new network has the layers of `spec`, in VGSL. Its training ends after `minutes`, `lines` or
    `epochs`, at `target_error` percent, or when `patience` epochs have brought no gain. With
    `forget`, a network that is tuned need not go on reading general text. `tune` is "fast" or
    "strong": the network of `base` to start from, if not the one that suits the samples.
    """
    options = NetworkOptions(
        spec, minutes, lines, learning_rate, epochs, target_error, patience, forget, tune
    )
    engine = "classic" if engine == OLD_NAME else engine
    _check_engine(engine, words, options)
    if max_configs < 1:
        raise InputError(f"max_configs is {max_configs}; it must be at least 1")
    faces = [find_font(font) for font in _listed(fonts)]
    faces += read_font_list(Path(font_list)) if font_list else []
    output, progress = _output_path(name, Path(output_dir)), progress or (lambda *_: None)
    if langdata:
        if (
            _listed(inputs)
            or text
            or words
            or base
            or bootstrap
            or validation
            or engine != "classic"
        ):
            raise InputError(
                f"{langdata}: --langdata makes a classic model from fonts alone; "
                "add other samples to that model afterwards, with --from"
            )
        from ocrtool.train.langdata.model import train_language  # slow to import

        return train_language(output, Path(langdata), faces, max_configs, progress)
    if engine == "network" and bootstrap:
        raise InputError("a network learns from transcripts; leave out --bootstrap")
    paths, tested = ([Path(path) for path in _listed(own)] for own in (inputs, validation))
    tests = find_inputs(tested, as_lines=True, glyphs=False, named=text_from_names)
    if tested and not tests.labelled:
        raise InputError(f"{tested[0]}: holds no image with a .gt.txt, .box or .xml file")
    found = find_inputs(
        paths, as_lines=engine == "network", unlabelled=bool(bootstrap), named=text_from_names
    )
    held = {image.resolve() for image in tests.labelled}  # they may lie within an input's folder
    found = found.only({image for image in found.labelled if image.resolve() not in held})
    request = _Request(
        output, faces, Path(text) if text else None, Path(words) if words else None,
        os.fspath(base) if base else None, load_models(os.fspath(bootstrap)) if bootstrap else [],
        max_configs, options, progress,
    )  # fmt: skip
    if engine == AUTO:
        return request.with_best_engine(found, tests if tested else None)
    return request.train(engine, found, None, tests if tested else None)


@dataclass(frozen=True)
class _Request:
    """What one call of `train_model` asks of whichever engine."""

    output: Path
    faces: Sequence[Face]
    text: Path | None
    words: Path | None
    base: str | None
    labellers: Sequence[Model]
    max_configs: int
    options: NetworkOptions
    progress: Progress

    def train(
        self, engine: str, found: Inputs, folder: Path | None, validation: Inputs | None
    ) -> TrainingReport:
        output = folder / self.output.name if folder else self.output
        mode = EngineMode.NETWORK if engine == "network" else EngineMode.CLASSIC
        base = read_model(self.base, None, mode) if self.base else None
        if engine == "network":
            from ocrtool.train.network.job import NetworkJob  # slow to import

            return NetworkJob(
                output, found, self.faces, self.text, self.words, base, self.options,
                self.progress, validation=validation,
            ).run()  # fmt: skip
        refuse_overwrite([output], validation.files if validation else ())
        report = _Job(
            output, found, self.faces, self.text, self.words, base, self.labellers, engine,
            self.max_configs, self.progress,
        ).run()  # fmt: skip
        if folder or not validation:
            return report
        count = measured(output, validation)
        note = f"{count.percent:.2f}% error in the validation set's {count.total:,} characters"
        return replace(report, notes=[*report.notes, note])

    def with_best_engine(self, found: Inputs, validation: Inputs | None) -> TrainingReport:
        """A network is compared only on whole images, which single glyphs and fonts do not give."""
        has_lines = len(found.labelled) > 1 or (validation and (found.labelled or self.faces))
        engines = ["network"] * bool(has_lines and not (found.glyph_sets or self.labellers))
        engines += ["classic"] if self.words else ["classic", "template"]
        # Unless the user names a base or layers, the network starts from the bundled one, of
        # which the other engines keep nothing either.
        for_network = self
        if not (self.base or self.options.spec):
            options = replace(self.options, forget=True)
            for_network = replace(self, base=str(ENGLISH), options=options)

        def train(engine: str, *arguments: Any) -> TrainingReport:
            return (for_network if engine == "network" else self).train(engine, *arguments)

        return with_best_engine(
            train, engines, found, validation, lambda stage: self.progress(stage, 0, 1)
        )


@dataclass
class _Job:
    """One call of `train_model`, with its arguments looked up."""

    output: Path
    found: Inputs
    faces: Sequence[Face]
    text: Path | None
    words: Path | None
    start: TrainedData | None
    labellers: Sequence[Model]
    engine: str
    max_configs: int
    progress: Progress
    notes: list[str] = field(default_factory=list)
    pictures: dict[Path, bytes] = field(default_factory=dict)

    @property
    def picture_path(self) -> Path:
        return self.output.with_suffix(".removed.png")

    @property
    def steps(self) -> int:
        found = self.found
        return len(found.labelled) + len(found.glyph_sets) + len(self.faces) + 2

    def run(self) -> TrainingReport:
        self._check_files()
        harvest = self._sample()
        # Drawn samples cost nothing, and their labels are right however they look.
        drawn = {str(face.path) for face in self.faces}
        scanned = [cutout.source not in drawn for cutout in harvest.cutouts]
        labels = [cutout.label for cutout in harvest.cutouts]
        prepare = self._template_trainer if self.engine == "template" else self._classic_trainer
        trainer, suspects = prepare(harvest, scanned)
        self.progress("training", self.steps - 2, self.steps)
        components, set_aside, mistakes = _trial(trainer, harvest.cutouts)
        if set_aside and any(scanned):
            self.progress("training on all samples", self.steps - 1, self.steps)
            components = trainer.train(range(len(labels)))
        if self.engine == "classic" and not (self.text or self.words or self.start or any(scanned)):
            borrow_english(components, self.notes.append)
        if self._lacks_spaces(harvest):
            components = with_spaces(components, False)
            self.notes.append(NO_SPACES)
        self._write(components)
        self.progress("done", self.steps, self.steps)
        misread = Counter((mistake.label, mistake.likely) for mistake in mistakes)
        return TrainingReport(
            self.output, Counter(labels), harvest.skips, set_aside, misread, suspects, self.notes,
            mistakes=mistakes,
        )  # fmt: skip

    def _lacks_spaces(self, harvest: Harvest) -> bool:
        """Only transcripts tell, so every sample must come from one."""
        found, start = self.found, self.start
        others = found.sheets or found.glyph_sets or self.faces or self.labellers
        return not (others or (start and writes_spaces(start))) and lack_spaces(harvest.texts)

    def _check_files(self) -> None:
        """So that a fault shows before the work, not after."""
        models = (self.start, *(model.data for model in self.labellers))
        others = (self.text, self.words, *(Path(model.source) for model in models if model))
        inputs = [*self.found.files, *filter(None, others), *(face.path for face in self.faces)]
        refuse_overwrite([self.output, self.picture_path], inputs)
        if self.words:
            read_text(self.words)

    def _sample(self) -> Harvest:
        characters, note = _characters(self.text, self.faces), self.notes.append
        # Not "eng" by name: the boxes must not depend on what models lie about.
        guide = self.start.source if self.start else str(ENGLISH)
        self.progress("sampling", 0, self.steps)
        harvest = Harvest(skips=list(self.found.skips))
        for done, part in enumerate(gather(self.found, self.faces, characters, guide, note), 1):
            harvest.add(part)
            self.progress("sampling", min(done, self.steps - 2), self.steps)
        if self.labellers:
            from ocrtool.train.samples.from_model import label_images  # slow to import

            images = [image for image in self.found.unlabelled if image not in self.found.documents]
            harvest.add(label_images(self.labellers, images, note))
        _require_samples(harvest)
        return harvest

    def _classic_trainer(
        self, harvest: Harvest, scanned: Sequence[bool]
    ) -> tuple[Trainer, Sequence[Suspect]]:
        samples, extras = samples_of(harvest.cutouts), samples_of(rescans_of_rare(harvest.cutouts))
        used = {sample.font for sample in samples}
        styles = _font_styles(self.found, self.faces, used, self.notes)
        base = Base(self.start) if self.start else None
        suspects = _suspects(harvest, samples, scanned) if any(scanned) else []
        return ClassicTrainer(samples, extras, styles, base, self.max_configs), suspects

    def _template_trainer(
        self, harvest: Harvest, scanned: Sequence[bool]
    ) -> tuple[Trainer, Sequence[Suspect]]:
        specimens = specimens_in(self.start) if self.start else []
        known = {*(c.label for c in harvest.cutouts), *(s.label for s in specimens)}
        specimens += borrowed([model.data for model in self.labellers], known, self.notes.append)
        trainer = TemplateTrainer(harvest.cutouts, scanned, specimens, self.max_configs)
        if trainer.removed:
            self.pictures[self.picture_path] = trainer.picture
            self.notes.append(
                f"the samples with likely wrong labels are left out; {self.picture_path} shows them"
            )
        return trainer, trainer.removed

    def _write(self, components: Components) -> None:
        note = self.notes.append
        add_language(components, self.found.extras, self.words, note)
        check_model(TrainedData(components, str(self.output)), note)
        if self.start and "lstm" in self.start:
            note(f"the network of {self.start.source} is left out; it has not learnt these")
        write_files({self.output: format_traineddata(components), **self.pictures})


def _check_engine(engine: str, words: AnyPath | None, options: NetworkOptions) -> None:
    if engine not in (names := (*ENGINES, AUTO)):
        raise InputError(f"there is no engine {engine!r}; use one of {', '.join(names)}")
    if engine not in ("network", AUTO) and options != NetworkOptions():
        raise InputError(
            "--spec, --minutes, --lines, --epochs, --target-error, --patience, --forget, --tune "
            "and --learning-rate need --engine network"
        )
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


def _characters(text: Path | None, faces: Sequence[Face]) -> str | None:
    if text is None:
        return None
    if not faces:
        raise InputError(f"{text}: a text is for drawing in a font, but no font is named")
    if not (content := read_text(text)).strip():
        raise InputError(f"{text}: holds no text")
    return content


def _require_samples(harvest: Harvest) -> None:
    if harvest.cutouts:
        return
    if harvest.skips:
        raise InputError(f"{harvest.skips[0]}; nothing in the input gave a sample")
    raise InputError("nothing to train on: give a font, or images with .box, .gt.txt or .xml files")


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


def _trial(trainer: Trainer, cutouts: Sequence[Cutout]) -> tuple[Components, int, list[Suspect]]:
    """A model made without some samples; how many those were, and its mistakes on them."""
    seen: Counter[str] = Counter()
    kept: list[int] = []
    aside: list[int] = []
    for place, label in enumerate(cutout.label for cutout in cutouts):
        seen[label] += 1
        (kept if seen[label] % _SET_ASIDE else aside).append(place)
    model = trainer.train(kept)
    readings = zip(aside, trainer.read(model, aside) if aside else (), strict=True)
    wrong = ((cutouts[place], read) for place, read in readings if read != cutouts[place].label)
    return model, len(aside), [Suspect(c.source, c.entry.line, c.label, read) for c, read in wrong]


def _suspects(harvest: Harvest, samples: Sequence[Sample], asked: Sequence[bool]) -> list[Suspect]:
    doubts = (
        (harvest.cutouts[d.sample], d.likely) for d in find_doubts(samples) if asked[d.sample]
    )
    return [Suspect(c.source, c.entry.line, c.label, likely) for c, likely in doubts]
