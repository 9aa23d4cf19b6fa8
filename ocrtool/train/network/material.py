"""What a network is to learn from, read and checked before any training."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import Path

import regex

from ocrtool.engines.network.validation import Geometry
from ocrtool.errors import InputError
from ocrtool.formats.dawg import parse_dawg
from ocrtool.formats.traineddata import TrainedData, read_traineddata
from ocrtool.formats.unicharset import parse_unicharset
from ocrtool.support.files import read_text
from ocrtool.train.dictionaries import ENGLISH
from ocrtool.train.network.batches import Pools, Sample, Source, fits
from ocrtool.train.network.drawn import PrintedLines
from ocrtool.train.network.general import mixed_tokens
from ocrtool.train.network.proof import drawn_scans
from ocrtool.train.network.scans import ScannedCrop, ScannedLine, ScannedLines, read_scans
from ocrtool.train.network.spelling import Spelling
from ocrtool.train.render.fonts import Face, can_shape
from ocrtool.train.render.glyph_cache import GlyphCache
from ocrtool.train.render.lines import JOINED
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.text_sampler import TextSampler
from ocrtool.train.samples.from_boxes import Skip
from ocrtool.train.samples.inputs import Inputs
from ocrtool.train.text.labels import named, visible

_SET_ASIDE = 10  # every so-manyth scanned line
_MOST_SET_ASIDE = 400
_DRAWN_ASIDE, _DRAWN_PROOFS = 200, 100
_SHOWING = 8  # lines that test one new character
_CHARACTERS = Path(__file__).parents[1] / "characters.txt"
_DEFAULT_WORDS = 60_000

Drawing = Callable[[Sequence[Face], TextSampler], Source]


@dataclass
class Material:
    faces: Sequence[Face]
    drawing: Drawing = PrintedLines
    prose: TextSampler | None = None
    lines: list[ScannedLine] = field(default_factory=list)  # to learn from
    aside: list[ScannedLine] = field(default_factory=list)
    skips: list[Skip] = field(default_factory=list)
    words: Counter[str] = field(default_factory=Counter)  # of all its text, marks and all

    def add_text(self, path: Path | None, note: Callable[[str], None]) -> None:
        """What to draw in the fonts; English unless a file is named."""
        text = visible(read_text(path)) if path else _english()
        text = re.sub(r" *\n[ \n]*", "\n", re.sub(r"[^\S\n]", " ", text.replace("\t", "    ")))
        if not text.strip():
            raise InputError(f"{path}: holds no text")
        if not can_shape() and (joined := JOINED.search(text)):
            raise InputError(
                f"{path}: {joined[0]!r} needs text shaping, which this Pillow lacks; "
                "install the FriBiDi library (Debian: libfribidi0)"
            )
        if lacked := _undrawable(set(text) - {" ", "\n"}, self.faces):
            text = regex.sub(rf"(?<!\S)\S*?[{regex.escape(''.join(lacked))}]\S*", "", text)
            text = re.sub(r" *\n[ \n]*", "\n", text)
            if not text.strip():
                raise InputError(
                    f"no font can draw any word of the text; they lack {named(lacked)}"
                )
            note(f"words are left out because no font has {named(lacked)}")
        self.prose = TextSampler(text)
        self.words.update(text.split())

    def add_scans(self, found: Inputs, guide: str, *, aside: bool = False) -> Iterator[None]:
        """Yields after each image. `aside` is for the user's own validation set."""
        lines = self.aside if aside else self.lines
        self.skips += found.skips
        cause = "a network learns from lines, not from images of single glyphs"
        self.skips += (Skip(str(folder), 0, cause) for folder in found.glyph_sets)
        for results in read_scans(found, guide):
            self.skips += (result for result in results if isinstance(result, Skip))
            lines += (result for result in results if isinstance(result, ScannedLine))
            yield
        if not aside:
            self.words.update(word for line in lines for word in line.text.split())
        elif not lines:
            cause = f"{self.skips[-1]}; " if self.skips else ""
            raise InputError(f"{cause}nothing in the validation set gave a line")

    def as_crops(self) -> None:
        """From now on, its lines are framed for a strong network."""
        self.drawing = partial(PrintedLines, crops=1)
        for lines in (self.lines, self.aside):
            lines[:] = (ScannedCrop(**vars(line)) for line in lines)

    def check(self, spelling: Spelling, geometry: Geometry) -> None:
        """Drop the lines that this network cannot learn, and set some of the others aside."""
        usable = []
        for line in self.lines:
            labels = spelling.encode(line.text) or []
            if labels and fits(line.prepared(geometry.height).image, labels, geometry):
                usable.append(line)
            else:
                cause = f"its image is too narrow for {len(line.text)} characters"
                self.skips.append(Skip(line.source, line.number, cause))
        step = max(_SET_ASIDE, len(usable) // _MOST_SET_ASIDE)
        if self.aside:
            self.lines = usable
        else:
            self.aside = usable[step - 1 :: step]
            self.lines = [line for place, line in enumerate(usable, 1) if place % step]
        self.require_some()

    def require_some(self) -> None:
        if self.lines or self.prose:
            return
        if self.skips:
            raise InputError(f"{self.skips[0]}; nothing in the input gave a line")
        raise InputError("nothing to train on: give a font, or images with .gt.txt or .xml files")

    def sources(self) -> list[Source]:
        scanned: list[Source] = [ScannedLines(self.lines)] if self.lines else []
        return [*scanned, self.drawing(self.faces, self.prose)] if self.prose else scanned

    def validation(self, pools: Pools) -> list[Sample]:
        """The lines that progress is measured on."""
        if self.aside or not self.prose:
            return [line.prepared(pools.geometry.height) for line in self.aside or self.lines]
        drawn = Pools(self.sources()[-1:], pools.spelling, pools.geometry)
        samples = islice(drawn.samples(Randomness("validation")), _DRAWN_ASIDE)
        return [sample for sample, _ in samples]

    def proofs(self) -> tuple[list[ScannedLine], str]:
        """The lines that the finished model is measured on, and what kind they are."""
        if self.aside:
            return self.aside, "set aside"
        if not self.prose:
            return self.lines, "that it trained on"
        return drawn_scans(PrintedLines(self.faces, self.prose), _DRAWN_PROOFS), "drawn for testing"

    @property
    def taught_words(self) -> Counter[str]:
        """Without those of the lines set aside, which a dictionary must not give away."""
        aside = Counter(word for line in self.aside for word in line.text.split())
        return self.words - aside | Counter(w for line in self.lines for w in line.text.split())

    def showing(self, character: str, pools: Pools) -> list[Sample]:
        """A few lines with a character that the validation lines may lack; unseen ones first."""
        lines = (line for line in (*self.aside, *self.lines) if character in line.text)
        found = [line.prepared(pools.geometry.height) for line in islice(lines, _SHOWING)]
        words = " ".join(word for word in self.words if character in word)
        if not found and words and self.prose:
            drawn = replace(pools, sources=[self.drawing(self.faces, TextSampler(words))])
            found = [sample for sample, _ in islice(drawn.samples(Randomness(0)), _SHOWING)]
        return found


def _undrawable(characters: set[str], faces: Sequence[Face]) -> list[str]:
    for face in dict.fromkeys(faces):
        case = GlyphCache(face)
        characters = {character for character in characters if not case.has(character)}
    return sorted(characters)


def _english() -> str:
    """The bundled model's common words, in all cases, among numbers and signs."""
    words, signs = _frequent_words(read_traineddata(ENGLISH)), read_text(_CHARACTERS).split()[0]
    return " ".join(mixed_tokens(words, signs, _DEFAULT_WORDS))


def _frequent_words(model: TrainedData) -> list[str]:
    unicharset = parse_unicharset(model.text("unicharset"), model.place("unicharset"))
    graph = parse_dawg(model["freq-dawg"], model.place("freq-dawg"))
    return [word for word in map(unicharset.decode, graph.words()) if word.isascii()]
