"""Trains one stage of the strong network, and goes on where it was stopped.

    python langdata/eng/strong.py FOLDER REAL BASE OUTPUT PURPOSE LINES RATE [PAUSE]

FOLDER holds the texts, documents and fonts that `eng.mk` makes. REAL holds real lines, in folders
named hand-*, print-* and typed-*. BASE is an earlier stage, or a model such as the bundled one.
PURPOSE is a key of `SHARES`. After PAUSE lines the stage stops, and can go on with another purpose.
"""

import string
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
from drawing import textless
from drawing.training_lines import SceneCrops, ScreenLines
from growth import grown, widened
from hard_crops import LegendEntries, ObscuredScenes, SquaredCharacters
from ink_lines import DrawnHands, RealLines, hand_faces, read_line
from network import AskewCrops, Cells, DocumentLines, Items
from pictures import load_pictures
from stage import train
from stitching import Stitched
from vocabulary import FRACTIONS
from web_fonts import web_faces

from ocrtool.engines.network.crops import prepare_crop
from ocrtool.formats.crops import strong_model
from ocrtool.formats.traineddata import read_traineddata
from ocrtool.train.network.batches import Mixture, Sample, Source
from ocrtool.train.network.drawn import PrintedLines
from ocrtool.train.network.framing import as_crop
from ocrtool.train.network.on_paper import OnPaper
from ocrtool.train.network.start import Start, network_of
from ocrtool.train.render.fontlists import read_font_list
from ocrtool.train.render.glyph_cache import GlyphCache
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.text_sampler import TextSampler

SOURCES = Path(__file__).parent
SPEC = (
    "[1,48,0,1 S2,2 Cp3,3,32 Mp2,2 Cp3,3,64 S3,1 Cp1,3,96 Cp3,3,96 S4,1 Cp1,3,192 "
    "Lbx128 Lbx128 O1c1]"
)
WIDE_SPEC = (
    "[1,48,0,1 S2,2 Cp3,3,32 Mp2,2 Cp3,3,64 S3,1 Cp1,3,128 Cp3,3,128 S4,1 Cp1,3,256 "
    "Lbx192 Lbx192 O1c1]"
)
ADDED = (3, 7, 8)  # to the layers of the stage `crops1`
# By what a stage is for: how much it has of handwriting and old print, of signs, of lone characters
# and marks, and of today's print.
SHARES = {
    "ink": (1, 1, 0, 1),
    "short": (0.6, 1.5, 1, 1),
    "all": (1.5, 1.4, 0.6, 2),
    "long": (2.2, 1.9, 0.7, 2.2),
    "stitched": (2.2, 1.9, 0.7, 2.2),  # as long, but part of its handwriting is `Stitched`
    "wide": (2.2, 1.9, 0.7, 2.2),  # as stitched, with codes and hard crops, for `WIDE_SPEC`
}
PITCH = 9.0  # columns that a character needs


class ClearLines(ScreenLines):
    habits = ScreenLines.habits._replace(emphasis=0.2, letterspacing=0.01)


class OldLines(PrintedLines):
    habits = PrintedLines.habits._replace(dots=0, wear=0.7, cells=0, emphasis=0.1)

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        sample = super().sample(height, rng)
        return sample and sample._replace(text=sample.text.replace("ſ", "s"))


class Textless:
    def sample(self, height: int, rng: Randomness) -> Sample:
        return as_crop(rng.choice(textless.KINDS)(rng), "", height, rng)


@dataclass(frozen=True)
class Pitched:
    """Time goes with width, so lines are narrowed, but not so far that letters lack room."""

    source: Source

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        if not (sample := self.source.sample(height, rng)):
            return None
        width = sample.image.shape[1]
        needed = PITCH * len(sample.text) * rng.between(0.9, 1.3)
        wanted = max(width * rng.between(32, 42) / height, min(needed, 1.6 * width), 24)
        method = cv2.INTER_AREA if wanted < width else cv2.INTER_LINEAR
        return sample._replace(
            image=cv2.resize(sample.image, (round(wanted), height), None, 0, 0, method)
        )


def mixture(folder: Path, real: dict[str, RealLines], purpose: str) -> Source:
    """Shares are of lines. A sign or an entry is a quarter as long as a line of a page."""
    book, display, screen, segment, black = (
        read_font_list(SOURCES / f"{kind}_fonts.txt")
        for kind in ("line", "display", "screen", "segment", "blackletter")
    )
    web = {
        kind: web_faces(folder / "web_fonts", kind) for kind in ("blackletter", "display", "text")
    }
    text, signs, readings, written, old = (
        TextSampler((folder / f"{name}.txt").read_text("utf-8"))
        for name in ("lines", "signs", "readings", "written", "old")
    )
    listing, cell, marks, clear, entries = (
        Items((folder / f"{name}.txt").read_text("utf-8"))
        for name in ("listing", "cell", "small_marks", "clear", "entries")
    )
    faces, black = [*book, *web["text"]], [*black, *2 * web["blackletter"]]
    hand = hand_faces(folder)
    hands = DrawnHands.of(hand, written.line)
    fixed = [face for face in (*faces, *4 * screen) if GlyphCache(face).is_fixed_pitch]
    long_s = [
        face for face in book if "sans" not in face.name.lower() and GlyphCache(face).has("ſ")
    ]
    bold = [face for face in faces if "bold" in face.style.lower()]
    painted = [*faces, *2 * bold, *4 * screen, *3 * display, *4 * web["display"], *hand]
    common, pictures = [*faces, *20 * screen], load_pictures()
    characters = Items(
        "\n".join(2 * string.ascii_uppercase + 2 * string.digits + string.ascii_lowercase)
    )
    figures = Items("\n".join(6 * string.digits + string.ascii_letters))

    ink, scenes, lone, modern = SHARES[purpose]
    more_marks, codes, symbols = (
        Items((folder / f"{name}.txt").read_text("utf-8")) for name in ("marks", "codes", "symbols")
    )

    handwriting, is_last = [(real["hand"], 17), (hands, 12)], purpose == "wide"
    if purpose in ("stitched", "wide"):
        stitched = Stitched(folder / "letters.npz", written.line)
        handwriting = [(real["hand"], 14), (hands, 6 + 4 * is_last), (stitched, 13)]

    return Pitched(Mixture([
        *((OnPaper(lines), share * ink) for lines, share in handwriting),
        (OnPaper(replace(hands, text=entries.paragraph)), 4),
        (OnPaper(replace(hands, text=figures.paragraph)), 5),
        (OnPaper(real["print"], is_written=False), 2 * ink),
        (OnPaper(real["typed"], is_written=False), 0.7),
        (OldLines([face for face in long_s if face not in fixed], old, crops=1), 1.6),
        (OldLines(black, written, crops=1), 0.5),
        (PrintedLines(faces, text, crops=1), 4 * modern),
        (PrintedLines(common, clear, crops=1), 2 * modern),
        (PrintedLines(fixed, listing, crops=1), 0.5 * modern),
        (ScreenLines(common, text, 1, pictures), 2.5),
        (ClearLines(common, clear, 1, pictures), 11),
        (ScreenLines(fixed, listing, 1, pictures), 1),
        (Cells(common, cell, 1, pictures), 2.5 * modern),
        (PrintedLines(common, cell, crops=1), 5 * (modern - 1)),
        (ScreenLines(common, marks, 1, pictures), 0.5),
        (DocumentLines(folder / "documents" / "print", 1), 0.3),
        (DocumentLines(folder / "documents" / "screen", 1), 0.7),
        (SceneCrops(painted, signs, pictures=pictures), 34 * scenes),
        (AskewCrops(painted, signs, pictures=pictures), 6),
        (SceneCrops(painted, characters, pictures=pictures), 10 + 25 * lone),
        (SceneCrops(segment, readings, pictures=pictures), 0.8),
        (Textless(), 2 + 2 * lone),
        (ClearLines(common, more_marks, 1, pictures), 5 * lone),
        (ClearLines(common, characters, 1, pictures), 9 * lone),
        (PrintedLines(common, characters, crops=1), 6 * lone),
        (ClearLines(common, codes, 1, pictures), 12 * is_last),
        (PrintedLines(common, codes, crops=1), 3 * is_last),
        (Cells(common, symbols, 1, pictures), 6 * is_last),
        (Cells(faces, cell, 1, pictures), 8 * is_last),
        (LegendEntries(common, text, 1, pictures), 1.5 * is_last),
        (SquaredCharacters(painted, characters, pictures=pictures), 16 * is_last),
        (ObscuredScenes(painted, signs, pictures=pictures), 9 * is_last),
    ]))  # fmt: skip


def start_from(base: Path, purpose: str) -> Start:
    model = read_traineddata(base)
    start = network_of(strong_model(model) or model, FRACTIONS)
    if start.spec not in (SPEC, WIDE_SPEC):
        start = replace(start, root=grown(start.root, SPEC, ADDED), spec=SPEC)
    if purpose == "wide" and start.spec == SPEC:
        start = replace(start, root=widened(start.root, WIDE_SPEC), spec=WIDE_SPEC)
    return start


def tests_of(lines: RealLines) -> list[Sample]:
    some = map(read_line, lines.paths[:: 1 + len(lines.paths) // 200])
    return [Sample(prepare_crop(gray, 48, 1.125).image, text) for gray, text in some]


def main(folder: Path, real: Path, base: Path, output: Path, purpose: str, *schedule: str) -> None:
    lines, rate, *pause = schedule
    split = {kind: RealLines.within(real, kind) for kind in ("hand", "print", "typed")}
    source = mixture(folder, {kind: own for kind, (own, _) in split.items()}, purpose)
    tests = {kind: tests_of(aside) for kind, (_, aside) in split.items()}
    start = start_from(base, purpose)
    train(start, source, tests, output, int(lines), float(rate), *map(int, pause))


if __name__ == "__main__":
    cv2.setNumThreads(1)
    main(*map(Path, sys.argv[1:5]), *sys.argv[5:])
