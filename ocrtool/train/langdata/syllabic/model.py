"""Fonts and counts -> the components of a model of syllables."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ocrtool.engines.classic.syllabic.classifier import CHOICES, Classifier
from ocrtool.engines.classic.syllabic.symbols import setting_of
from ocrtool.errors import LimitError
from ocrtool.formats import extras, syllables
from ocrtool.formats.syllables import Setting, Shapes
from ocrtool.formats.tr import Sample
from ocrtool.formats.traineddata import Components
from ocrtool.formats.unicharset import Unicharset, parse_unicharset
from ocrtool.support.arrays import Floats, Ints
from ocrtool.support.threads import usable_cores
from ocrtool.support.workers import map_in_workers
from ocrtool.train.classic.components import train_classic
from ocrtool.train.langdata.drawing import draw_fonts
from ocrtool.train.langdata.syllabic.ngrams import train_ngrams
from ocrtool.train.langdata.syllabic.printing import drawn_symbols, print_samples
from ocrtool.train.langdata.syllabic.shapes import train_shapes
from ocrtool.train.render.fonts import Face

_TEMPLATE_FONTS = 3  # a template of a dense syllable takes kilobytes for each font
_TEMPLATE_PRINTINGS = ((11, 0),)
_SAMPLES = 64  # of a rare syllable, over all fonts
_FEWEST_PRINTINGS, _MOST_PRINTINGS = 2, 24
_PROBED = 20  # syllables that show whether a font has the script
_SET_ASIDE = 50  # one sample in so many


@dataclass(frozen=True)
class Trained:
    components: Components
    unicharset: Unicharset
    samples: Counter[str]
    proofs: int  # samples that were set aside, and then read
    misread: Counter[tuple[str, str]]


@dataclass(frozen=True)
class SyllabicJob:
    setting: Setting
    weights: Mapping[str, float]  # the alphabet, and how common each symbol is
    words: Mapping[str, float]
    faces: Sequence[Face]
    max_configs: int
    progress: Callable[[str, int, int], None]

    def run(self, check_drawn: Callable[[Counter[str]], None]) -> Trained:
        """`check_drawn` learns early which symbols the fonts have, and may refuse to go on."""
        steps = len(self.faces) + 2
        self.progress("making templates", 0, steps)
        probes = [s for s in self.weights if setting_of(s) == self.setting][:_PROBED]
        main = [face for face in self.faces if 2 * len(drawn_symbols(face, probes)) > len(probes)]
        samples = self._template_samples(main)
        check_drawn(Counter(sample.label for sample in samples))
        used = {sample.font for sample in samples}
        fonts = {font.name: font for font in map(Face.describe, self.faces) if font.name in used}
        components = train_classic(samples, fonts.values(), self.max_configs, plain=True)
        unicharset = parse_unicharset(components["unicharset"].decode(), "unicharset")

        printed = []
        for done, part in enumerate(self._printed(unicharset, len(main)), 1):
            self.progress("drawing", done, steps)
            printed.append(part)
        vectors, unichars = (np.concatenate(parts) for parts in zip(*printed, strict=True))
        del printed
        self.progress("training", steps - 1, steps)
        aside = np.arange(len(unichars)) % _SET_ASIDE == 0
        shapes = train_shapes(vectors[~aside], unichars[~aside], self.setting)
        sections = {
            syllables.SHAPES: syllables.format_shapes(shapes),
            syllables.NGRAMS: syllables.format_ngrams(train_ngrams(self.words, unicharset)),
        }
        components[extras.COMPONENT] = extras.format_sections(sections)
        counts = Counter(unicharset[unichar].text for unichar in unichars.tolist())
        misread = _misread(shapes, unicharset, vectors[aside], unichars[aside])
        self.progress("done", steps, steps)
        return Trained(components, unicharset, counts, int(aside.sum()), misread)

    def _template_samples(self, main: Sequence[Face]) -> list[Sample]:
        """From the first few fonts that have the script; what those lack, from the others."""
        samples: list[Sample] = []
        first = main[:_TEMPLATE_FONTS]
        for faces in [first, *([face] for face in self.faces if face not in first)]:
            known = {sample.label for sample in samples}
            wanted = [symbol for symbol in self.weights if symbol not in known]
            if faces and (faces is first or (wanted := drawn_symbols(faces[0], wanted))):
                for drawn in draw_fonts(faces, " ".join(wanted), _TEMPLATE_PRINTINGS):
                    samples += drawn.samples
        return samples

    def _printed(self, unicharset: Unicharset, fonts: int) -> Iterator[tuple[Floats, Ints]]:
        printings = min(max(-(-_SAMPLES // max(fonts, 1)), _FEWEST_PRINTINGS), _MOST_PRINTINGS)
        known = {symbol: n for symbol, n in self.weights.items() if symbol in unicharset.ids}
        work: Callable[[Face], tuple[Floats, Ints]] = partial(
            print_samples,
            counts=known,
            ids=unicharset.ids,
            setting=self.setting,
            printings=printings,
        )
        if (jobs := min(usable_cores(), len(self.faces))) == 1:
            return map(work, self.faces)
        return map_in_workers(work, self.faces, jobs, lost=_lost)


def _lost(face: Face) -> tuple[Floats, Ints]:
    raise LimitError(f"{face.path}: the process that printed it died; memory may be short")


def _misread(
    shapes: Shapes, unicharset: Unicharset, vectors: Floats, unichars: Ints
) -> Counter[tuple[str, str]]:
    everything = np.ones(len(unicharset), np.bool_)
    classifier = Classifier(shapes, list(unicharset.ids), everything, CHOICES)
    best = classifier.rank(vectors.astype(np.float32))[0][:, 0]
    pairs = np.stack([unichars, best], axis=1)[unichars != best].tolist()
    return Counter((unicharset[label].text, unicharset[read].text) for label, read in pairs)
