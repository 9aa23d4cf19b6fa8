"""The work of `ocrtool train --langdata`: a language's data and fonts -> a classic model."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from ocrtool.engines.classic.classifier import Classifier
from ocrtool.engines.classic.model import load_classic_model
from ocrtool.engines.classic.syllabic.symbols import main_setting
from ocrtool.errors import InputError
from ocrtool.formats.tr import Sample
from ocrtool.formats.traineddata import Components, TrainedData, format_traineddata
from ocrtool.formats.unicharambigs import format_unicharambigs, parse_unicharambigs
from ocrtool.formats.unicharset import Unicharset
from ocrtool.settings import Settings
from ocrtool.support.files import make_folder, write_files
from ocrtool.support.wording import counted
from ocrtool.train.classic.components import train_classic
from ocrtool.train.dictionaries import QUOTE_RULES
from ocrtool.train.langdata.confusions import find_ambiguities
from ocrtool.train.langdata.drawing import draw_fonts, printings_for
from ocrtool.train.langdata.folder import PATTERN_LISTS, WORD_LISTS, Folder
from ocrtool.train.langdata.syllabic.model import SyllabicJob
from ocrtool.train.model_files import check_model, load_component
from ocrtool.train.render.fonts import Face
from ocrtool.train.report import TrainingReport
from ocrtool.train.text.labels import named, symbols_of
from ocrtool.train.text.wordlists import ALWAYS, IF_RIGHT_TO_LEFT, NEVER, graph_of, runs_leftward

Note = Callable[[str], None]

_FONTS_PROBED = 12  # for ambiguities, and for the report's accuracy
_PROOF = ((9, 0),)  # a printing that training has not seen
_LATER_STEPS = 3


def train_language(
    output: Path,
    langdata: Path,
    faces: Sequence[Face],
    max_configs: int,
    progress: Callable[[str, int, int], None],
) -> TrainingReport:
    folder = Folder(langdata, output.stem)
    if not faces:
        raise InputError(f"{langdata}: needs fonts to be drawn in; give --font or --font-list")
    alphabet, ngrams = folder.alphabet(), folder.ngrams()
    for suffix in (*WORD_LISTS, *PATTERN_LISTS, "config", "unicharambigs"):  # to fail early
        folder.text(suffix)
    make_folder(output.parent)
    faces = list(dict.fromkeys(faces))
    weights = {symbol: ngrams[symbol,] + 1 for symbol in alphabet}
    if (setting := main_setting(weights)) is not None:
        job = SyllabicJob(setting, weights, folder.word_counts(), faces, max_configs, progress)
        return _train_syllabic(output, folder, job)
    text, steps = _text_to_draw(alphabet, folder), len(faces) + _LATER_STEPS
    notes: list[str] = []

    samples: list[Sample] = []
    lacking = []
    for done, drawn in enumerate(draw_fonts(faces, text, printings_for(len(alphabet), len(faces)))):
        samples += drawn.samples
        if 2 * len({sample.label for sample in drawn.samples}) < len(alphabet):
            lacking.append(drawn.face.name)
        progress("drawing", done + 1, steps)
    counts = Counter(sample.label for sample in samples)
    _check_drawn(alphabet, counts, lacking, notes.append)

    progress("training", len(faces), steps)
    fonts = {font.name: font for font in (face.describe() for face in faces)}
    components = train_classic(samples, fonts.values(), max_configs)
    del samples
    classifier = Classifier(load_classic_model(TrainedData(components)), Settings())

    progress("finding ambiguities", steps - 2, steps)
    probed = faces[:: -(-len(faces) // _FONTS_PROBED)]
    if own := folder.path("unicharambigs"):
        components["unicharambigs"] = load_component("unicharambigs", own)
    else:
        unicharset = classifier.model.unicharset
        rules = parse_unicharambigs(QUOTE_RULES.read_text("utf-8"), str(QUOTE_RULES), unicharset)
        found = find_ambiguities(classifier, (probed * _FONTS_PROBED)[:_FONTS_PROBED], ngrams)
        components["unicharambigs"] = format_unicharambigs([*rules, *found], unicharset).encode()
        notes.append(f"{counted(len(found), 'rule')} for dangerous ambiguities")
    proofs = [sample for drawn in draw_fonts(probed, text, _PROOF, 100) for sample in drawn.samples]
    misread = _misread(classifier, proofs)

    progress("building dictionaries", steps - 1, steps)
    components |= _language_components(folder, classifier.model.unicharset, notes.append)
    check_model(TrainedData(components, str(output)), notes.append)
    write_files({output: format_traineddata(components)})
    progress("done", steps, steps)
    return TrainingReport(output, counts, (), len(proofs), misread, (), notes)


def _train_syllabic(output: Path, folder: Folder, job: SyllabicJob) -> TrainingReport:
    notes: list[str] = []
    trained = job.run(lambda counts: _check_drawn(list(job.weights), counts, (), notes.append))
    components = trained.components | _language_components(folder, trained.unicharset, notes.append)
    check_model(TrainedData(components, str(output)), notes.append)
    write_files({output: format_traineddata(components)})
    return TrainingReport(output, trained.samples, (), trained.proofs, trained.misread, (), notes)


def _text_to_draw(alphabet: Sequence[str], folder: Folder) -> str:
    """The words matter only to a script whose letters change shape with their neighbours."""
    known = set(alphabet)
    words = [w for w in folder.text("training_text").split() if known.issuperset(symbols_of(w))]
    return " ".join([*words, *alphabet])


def _check_drawn(
    alphabet: Sequence[str], counts: Counter[str], lacking: Sequence[str], note: Note
) -> None:
    missing = [symbol for symbol in alphabet if symbol not in counts]
    letters = [symbol for symbol in alphabet if symbol[0].isalpha()]
    if 2 * sum(letter not in counts for letter in letters) > len(letters):
        raise InputError(f"the fonts lack most of the alphabet: {named(missing, 5)}")
    if missing:
        note(f"no font has {named(missing)}")
    if lacking:
        note(f"over half of the alphabet is lacking in {', '.join(lacking)}")


def _misread(classifier: Classifier, samples: Sequence[Sample]) -> Counter[tuple[str, str]]:
    unicharset = classifier.model.unicharset
    best = classifier.classify([sample.features for sample in samples]).unichars[:, 0].tolist()
    readings = (unicharset[unichar].text if unichar >= 0 else "" for unichar in best)
    pairs = zip((sample.label for sample in samples), readings, strict=True)
    return Counter((label, read) for label, read in pairs if label != read)


def _language_components(folder: Folder, unicharset: Unicharset, note: Note) -> Components:
    components = {}
    for suffix, component in (WORD_LISTS | PATTERN_LISTS).items():
        reverse = IF_RIGHT_TO_LEFT if suffix in WORD_LISTS else NEVER
        if suffix == "punc" and runs_leftward(unicharset):  # a full stop is then met first
            reverse = ALWAYS
        if (path := folder.path(suffix)) and (
            graph := graph_of(path, unicharset, reverse, note, spaces=suffix in PATTERN_LISTS)
        ):
            components[component] = graph
    if config := folder.path("config"):
        components["config"] = load_component("config", config)
    return components
