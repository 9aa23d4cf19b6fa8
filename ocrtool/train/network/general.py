"""General text for a model that is being tuned, so that it goes on reading what it could.

Tuned on codes alone, a network soon forgets spaces and small letters. So some of its lines are
drawn from its own dictionary and characters, in whatever ordinary fonts the system has.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from PIL import ImageFont

from ocrtool.engines.network.model import load_network_model
from ocrtool.errors import InputError
from ocrtool.formats.dawg import parse_dawg
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import Unicharset
from ocrtool.language.direction import is_right_to_left
from ocrtool.support.files import write_file
from ocrtool.train.network.batches import Mixture, Source
from ocrtool.train.network.drawn import PrintedLines
from ocrtool.train.render.fonts import SUFFIXES, Face, can_shape, faces_in, system_folders
from ocrtool.train.render.glyph_cache import GlyphCache
from ocrtool.train.render.lines import JOINED
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.text_sampler import TextSampler
from ocrtool.train.text.labels import lack_spaces

_WORDS = 10_000  # of the text
_MOST_ENTRIES = 1_000_000  # of a dictionary, that are looked at
_CODES_SHARE = 0.25  # of the drawn lines
_FONTS, _FEWEST_FONTS = 16, 3
_COMMON_LETTERS = 20  # that a font must have
# The beginnings of the files of families that are made for running text.
_ORDINARY = re.compile(
    r"(dejavu|liberation|free|noto|roboto|nimbus)(sans|serif|mono|roman)?\w{0,12}(-\w+)?$"
    r"|arial|times|cour|verdana|georgia|calibri|cambria|helvetica|segoeui|lohit|wqy|msyh|pingfang",
    re.IGNORECASE,
)
_SPECIAL = re.compile(r"math|symbol|emoji|thin|light|black|display", re.IGNORECASE)


def general_lines(base: TrainedData, scratch: Path) -> PrintedLines | None:
    """None if no font can draw its script. The folder `scratch` must outlive the result."""
    unicharset = load_network_model(base).unicharset
    signs = sorted(c for c in unicharset.characters if c.isprintable())
    words = _words(base, unicharset)
    letters = [
        letter for letter, _ in Counter("".join(words or signs)).most_common(_COMMON_LETTERS)
    ]
    if not can_shape() and JOINED.search("".join(letters)):
        return None
    if not (faces := _faces_with(letters, scratch)):
        return None
    tokens = mixed_tokens(words or signs, signs, _WORDS)
    return PrintedLines(faces, TextSampler(" ".join(filter(unicharset.encode, tokens))))


def rehearsal(general: PrintedLines, transcripts: Sequence[str]) -> Source:
    """Transcripts without spaces are drawn side by side too, or no space would ever follow one."""
    if not lack_spaces(transcripts):
        return general
    codes = replace(general, text=TextSampler(" ".join(transcripts)))
    return Mixture([(general, 1 - _CODES_SHARE), (codes, _CODES_SHARE)])


def mixed_tokens(words: Sequence[str], signs: Sequence[str], count: int) -> Iterator[str]:
    """Words in all cases, among numbers and signs."""
    rng = Randomness(0)
    for _ in range(count):
        word, number = rng.choice(words), str(round(rng.between(1, 1e5)))
        jumble = "".join(rng.choices(signs, k=rng.randint(1, 5)))
        forms = word, word.title(), word.upper(), number, jumble
        marks = rng.choices(("{}", "{},", "{}.", "({})", "“{}”"), (30, 3, 3, 1, 1))[0]
        yield marks.format(rng.choices(forms, (20, 4, 3, 2, 2))[0])


def _words(base: TrainedData, unicharset: Unicharset) -> list[str]:
    """A sample of its dictionary, with more short words, as running text has."""
    if (name := "lstm-word-dawg") not in base:
        return []
    graph = parse_dawg(base[name], base.place(name), big_endian=base.big_endian)
    if graph.unichar_count > len(unicharset):
        return []
    entries, rng = list(islice(graph.words(40), _MOST_ENTRIES)), Randomness(0)
    chosen = (min(rng.choices(entries, k=3), key=len) for _ in range(_WORDS if entries else 0))
    words = map(unicharset.decode, chosen)  # those that run leftward are stored as they are seen
    return [word[::-1] if is_right_to_left(word) else word.lower() for word in words]


def _faces_with(letters: Sequence[str], scratch: Path) -> list[Face]:
    files = (path for folder in system_folders() for path in sorted(folder.rglob("*")))
    paths = [p for p in files if p.suffix.lower() in SUFFIXES and not _SPECIAL.search(p.name)]
    Randomness(0).shuffle(paths)

    def suitable(paths: Iterable[Path]) -> Iterator[Face]:
        for face in chain.from_iterable(islice(faces_in(path), 1) for path in paths):
            with suppress(InputError):
                if all(map(GlyphCache(face).has, letters)):
                    yield face

    faces = list(islice(suitable(p for p in paths if _ORDINARY.match(p.stem)), _FONTS))
    if len(faces) < _FEWEST_FONTS:
        faces = list(islice(suitable(chain(paths, _pillows_font(scratch))), _FONTS))
    return faces


def _pillows_font(scratch: Path) -> Iterator[Path]:
    """Pillow carries one small Latin font, which serves on a system that has none."""
    if content := getattr(ImageFont.load_default(10), "font_bytes", None):
        write_file(path := scratch / "default.ttf", content)
        yield path
