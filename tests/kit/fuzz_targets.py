"""Tiny whole models, and for each binary parser the way from damaged bytes to one recognition.

A target is a list of cases. `fuzz.py` feeds them to atheris;
the finds go in test_damaged_files.py.
"""

import io
import struct
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import fonts
import fuzz_files
import numpy as np
from mockups import lay_out
from PIL import Image
from tiny_models import graph_bytes, unicharset_of

from ocrtool.engines.loading import build_engine
from ocrtool.errors import InputError
from ocrtool.formats import committee, discriminant, extras, inttemp, scale
from ocrtool.formats.box import BoxFile
from ocrtool.formats.lstm import Layer, LineModel, Matrix, format_lstm, parse_lstm
from ocrtool.formats.lstm import LayerKind as Kind
from ocrtool.formats.lstmf import StoredLine
from ocrtool.formats.recoder import format_recoder
from ocrtool.formats.traineddata import TrainedData, format_traineddata, parse_traineddata
from ocrtool.formats.unicharset import format_unicharset, parse_unicharset
from ocrtool.layout.geometry import Frame, Outline
from ocrtool.models import configured
from ocrtool.settings import PageMode
from ocrtool.train.classic.components import train_classic
from ocrtool.train.lstm_tools.checkpoints import bare, check_classes, class_origins, parse_network
from ocrtool.train.lstm_tools.listed_lines import ListedLine
from ocrtool.train.lstm_tools.scoring import score_lines, summary
from ocrtool.train.lstm_tools.starter import spelling_of
from ocrtool.train.network.start import trainable, with_classes
from ocrtool.train.network.vgsl import with_new_top
from ocrtool.train.network.weights import as_int8
from ocrtool.train.render import pages
from ocrtool.train.render.fonts import find_font
from ocrtool.train.samples import from_boxes
from ocrtool.train.template.trainer import TemplateTrainer

SYMBOLS = "ano1."
GRAPHS = {"word": ["an", "no", "on", "anon"], "punc": [" ", " ."], "number": [" ", " . "]}


class Case(NamedTuple):
    seed: bytes
    model: Callable[[bytes], TrainedData]  # from the seed, or from what has become of it
    mode: PageMode | None = None  # if given, the line is read as a crop in it


@cache
def classic_components():
    renderer = pages.Renderer(find_font(str(fonts.SANS)), pages.Style(spacing=0.1))
    page = next(renderer.pages("an no 1. on an 1."))
    cutouts = from_boxes.cut_sheet([page.gray], BoxFile("tiny", page.entries), "tiny").cutouts
    components = train_classic(from_boxes.samples_of(cutouts))
    unicharset = parse_unicharset(components["unicharset"].decode(), "tiny")
    graphs = {f"{kind}-dawg": graph_bytes(words, unicharset) for kind, words in GRAPHS.items()}
    ambiguities = b"v1\n2\tn 1\t1\ta\t0\n2\t. .\t1\t.\t1\n"
    return {**components, **graphs, "freq-dawg": graphs["word-dawg"], "unicharambigs": ambiguities}


@cache
def network_components(int8=True, unusual=False):
    """Random weights in the stock models' layers, or in the kinds that those never use."""
    random = np.random.default_rng(1)
    unicharset = unicharset_of(SYMBOLS)
    classes = len(unicharset)

    def matrix(rows, columns):
        weights = random.integers(-127, 128, (rows, columns + 1))
        return (
            Matrix(weights.astype(np.int8), np.full(rows, 0.05)) if int8 else Matrix(weights / 20)
        )

    def dense(kind, inputs, outputs):
        return Layer(kind, inputs, outputs, matrices=(matrix(outputs, inputs),))

    def lstm(kind, inputs, outputs, dimensions=1):
        gates = (matrix(outputs, inputs + dimensions * outputs) for _ in range(3 + dimensions))
        return Layer(kind, inputs, outputs, matrices=tuple(gates))

    def group(kind, *children, outputs=None):
        return Layer(kind, children[0].inputs, outputs or children[-1].outputs, children=children)

    if unusual:
        both_ways = (lstm(Kind.LSTM, 2, 1, 2), group(Kind.TTBReversed, dense(Kind.Relu, 2, 1)))
        middle = (
            Layer(Kind.Reconfig, 1, 2, (1, 2)),
            group(Kind.Parallel, *both_ways, outputs=2),
            Layer(Kind.Reconfig, 2, 16, (2, 4)),
            dense(Kind.Logistic, 16, 2),
        )
    else:
        middle = (
            group(Kind.Series, Layer(Kind.Convolve, 1, 9, (1, 1)), dense(Kind.Tanh, 9, 2)),
            Layer(Kind.Maxpool, 2, 2, (2, 2)),
            group(Kind.XYTranspose, lstm(Kind.SummLSTM, 2, 2)),
            group(Kind.RTLReversed, lstm(Kind.LSTM, 2, 2)),
            dense(Kind.Tanh, 2, 16),  # wide enough to be summed in blocks
            dense(Kind.Tanh, 16, 2),
        )
    first = Layer(Kind.Input, 8, 1, (1, 8, 0, 1, 0))
    root = group(Kind.Series, first, *middle, dense(Kind.Softmax, 2, classes))
    codes = [[0], [7], [7], [1], [2], [3], [4, 5], [6]]
    return {
        "lstm": format_lstm(LineModel(root, blank=classes - 1)),
        "lstm-unicharset": format_unicharset(unicharset).encode(),
        "lstm-recoder": format_recoder(codes),
        **{f"lstm-{kind}-dawg": graph_bytes(words, unicharset) for kind, words in GRAPHS.items()},
    }


def component_case(components, name, start=0, end=None):
    """Damage goes to one component, or to a slice of it."""
    whole = components[name]
    before, after = whole[:start], b"" if end is None else whole[end:]
    return Case(
        whole[start:end], lambda data: TrainedData({**components, name: before + data + after})
    )


def _container_cases():
    small = {**network_components(), "config": b"load_freq_dawg F\ntessedit_char_blacklist o\n"}
    zipped = io.BytesIO()
    with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in small.items():
            archive.writestr(zipfile.ZipInfo(f"tiny.{name}"), content, zipfile.ZIP_DEFLATED)
    files = (format_traineddata(small), zipped.getvalue())
    others = ("unicharset", "normproto", "pffmtable", "unicharambigs")
    return [
        *(Case(file, lambda data: parse_traineddata(data, "model")) for file in files),
        *(component_case(classic_components(), name) for name in others),
    ]


def _template_cases():
    """The class pruner would swallow nearly all changes, so the other parts are cut out."""
    components = classic_components()
    whole = components["inttemp"]
    classes_at = 16 + 8 * inttemp.PRUNER_CELLS
    end = len(whole) - len(inttemp.parse_inttemp(whole, "tiny").trailer)
    slices = ((0, 64), (classes_at, end), (classes_at, classes_at + 512), (end - 256, end))
    return [component_case(components, "inttemp", *span) for span in slices]


def _addition_cases():
    """A section is sealed again after the damage, or its checksum would stop everything."""
    components = classic_components()
    trailer = bytes(inttemp.parse_inttemp(components["inttemp"], "tiny").trailer)
    templates = components["inttemp"].removesuffix(trailer)
    sections = extras.parse_sections(trailer, "tiny")
    gaussians = discriminant.parse_discriminant(sections[discriminant.SECTION], "tiny", 1000)
    count = len(parse_unicharset(components["unicharset"].decode(), "tiny"))
    sections[scale.SECTION] = scale.format_scale(np.full((count, 2), (3, 0.1), np.float32))
    member = committee.Member(committee.View(0.5, 0.5, 0.5, 200), gaussians)
    sections[committee.SECTION] = committee.format_committee((member,))

    def case(name, start, end):
        payload = bytes(sections[name].payload)

        def model(data):
            section = sections[name]._replace(payload=payload[:start] + data + payload[end:])
            sealed = extras.format_sections({name: section})
            return TrainedData({**components, "inttemp": templates + sealed})

        mode = PageMode.SINGLE_CHAR if name == scale.SECTION else None
        return Case(payload[start:end], model, mode)

    cases = [component_case(components, "inttemp", len(templates), len(templates) + 64)]
    for name, section in sections.items():
        size = len(section.payload)
        cases += [case(name, 0, 128), case(name, max(size - 2048, 0), size)]
    return [*cases, _crops_case()]


def _crops_case():
    components = network_components()

    def model(data):
        sealed = extras.format_sections({"crops": extras.Section(1, data)})
        return TrainedData({**components, extras.COMPONENT: sealed})

    return Case(format_traineddata({"lstm": components["lstm"]}), model, PageMode.SINGLE_WORD)


def _bitmap_cases():
    renderer = pages.Renderer(find_font(str(fonts.SANS)), pages.Style(spacing=0.1))
    page = next(renderer.pages("an no 1."))
    cutouts = from_boxes.cut_sheet([page.gray], BoxFile("tiny", page.entries), "tiny").cutouts
    components = TemplateTrainer(cutouts, [False] * len(cutouts), [], 1).train(range(len(cutouts)))
    ((name, section),) = extras.parse_sections(components[extras.COMPONENT], "tiny").items()

    def model(data):
        sealed = extras.format_sections({name: section._replace(payload=data)})
        return TrainedData({**components, extras.COMPONENT: sealed})

    return [Case(bytes(section.payload), model)]


def _graph_cases():
    return [
        component_case(components, name)
        for components in (classic_components(), network_components())
        for name in components
        if name.endswith("-dawg")
    ]


def _network_cases():
    networks = [network_components(int8, odd) for int8 in (True, False) for odd in (False, True)]
    return [
        *(component_case(components, "lstm") for components in networks),
        *(component_case(networks[0], name) for name in ("lstm-recoder", "lstm-unicharset")),
    ]


def _as_checkpoint(model):
    """As Tesseract's trainer writes it: two more arrays after each matrix, and its state last."""
    data = format_lstm(model)
    for layer in model.root.walk():
        name = struct.pack("<I", len(layer.kind.name)) + layer.kind.name.encode()
        data = data.replace(b"\0" + name + b"\0", b"\0" + name + b"\1")
        for weights, _ in layer.matrices:
            array = struct.pack("<IId", *weights.shape, 0) + weights.tobytes()
            data = data.replace(array, 3 * array)
    return data + bytes(40)


def _checkpoint_cases():
    """What `lstmtraining` and `lstmeval` do with one, short of PyTorch."""
    components = network_components(int8=False)
    model, spelling = parse_lstm(components["lstm"], "in"), spelling_of(TrainedData(components))
    Image.fromarray(fuzz_files.GRAY).save(png := io.BytesIO(), "PNG")
    line = ListedLine("in", "an", StoredLine("an", png.getvalue()))

    def read(data):
        found, _ = parse_network(data, "in")
        check_classes(found, "in", spelling, "starter")
        summary(score_lines(found, spelling, [line]))
        root = with_classes(trainable(found, "in"), class_origins(spelling, spelling))
        bare(replace(found, root=as_int8(with_new_top(root, 1, "[O1c1]", spelling.classes))))

    old = replace(model, unicharset=components["lstm-unicharset"].decode(), codes=spelling.codes)
    seeds = _as_checkpoint(model), _as_checkpoint(old), network_components()["lstm"]
    return [fuzz_files.FileCase(seed, read) for seed in seeds]


TARGETS = {
    "traineddata": _container_cases,
    "inttemp": _template_cases,
    "shapetable": lambda: [component_case(classic_components(), "shapetable")],
    "dawg": _graph_cases,
    "network": _network_cases,
    "additions": _addition_cases,
    "bitmaps": _bitmap_cases,
    "lstmtraining": lambda: [*_checkpoint_cases(), *fuzz_files.list_cases()],
    **fuzz_files.TARGETS,
}


def _own(line):
    return Outline.of(Frame(), line.outline.width, line.outline.height)


@cache
def _lines():
    gray = fonts.draw_line("an no1.", fonts.SANS, 32)
    return lay_out(gray, PageMode.SINGLE_LINE).lines


def _read_file(case, data):
    try:
        return str(case.read(data))
    except InputError as error:
        assert "\n" not in str(error)
        return error


def read_with(case, data):
    """The text that the model reads, or the InputError that refuses it. All else is a fault."""
    if isinstance(case, fuzz_files.FileCase):
        return _read_file(case, data)
    lines = _lines()
    if case.mode:
        unit = "character" if case.mode == PageMode.SINGLE_CHAR else "word"
        lines = [replace(x, image=x.pixels, outline=_own(x), ink=None, unit=unit) for x in lines]
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # a user would see it on standard error
        try:
            recognizer = build_engine([configured("tiny", case.model(data), {})])
            words = [word for words in recognizer.read(lines) for word in words]
        except InputError as error:
            assert "\n" not in str(error)
            return error
    for word in words:
        confidences = [c.confidence for glyph in word.glyphs for c in glyph.candidates]
        assert word.text and all(0 <= value <= 100 for value in (word.confidence, *confidences))
    return " ".join(word.text for word in words)
