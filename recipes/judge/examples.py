"""The judge's examples: what the pipeline itself reads in drawn images, with its truth."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from drawing import pages, short
from drawing.sheet import Drawn, Materials
from ink_lines import DrawnHands, RealLines, hand_faces
from languages import SYMBOLS, InSymbols, MirrorReader, WithoutAccents, partly_mirrored
from network import Items
from pictures import load_photographs, load_pictures
from PIL import Image
from rapidfuzz.distance import Levenshtein
from web_fonts import web_faces

import ocrtool
from ocrtool.formats.crops import with_strong_network
from ocrtool.formats.traineddata import TrainedData
from ocrtool.image.gray import to_gray
from ocrtool.image.scan import Scan
from ocrtool.layout.finder import Layout
from ocrtool.models import BUNDLED, load_models
from ocrtool.pipeline.choosing import read_and_choose
from ocrtool.pipeline.evidence import evidence
from ocrtool.pipeline.judge import Ratings
from ocrtool.pipeline.lattice import WordLattice
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.settings import ONE_LINE_MODES
from ocrtool.support.arrays import Floats, Ints
from ocrtool.train.network.on_paper import Ink
from ocrtool.train.render.fontlists import read_font_list
from ocrtool.train.render.glyph_cache import GlyphCache
from ocrtool.train.render.lines import LineSetter
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.scanner import scanned
from ocrtool.train.render.text_sampler import TextSampler

FONT_LISTS = Path(__file__).parents[2] / "langdata" / "eng"
PAGES = {
    "book": 9, "form": 7, "ledger": 8, "document": 8, "receipt": 7, "screen": 8, "scene": 12,
    "picture": 18, "manuscript": 8, "line": 16, "sign": 14, "glyph": 5,
}  # fmt: skip
SHARES = dict.fromkeys(short.WITH_TEXT, 3) | dict.fromkeys(short.WITHOUT_TEXT, 3) | PAGES
SHARES |= {"value": 9, "character": 6, "technical": 6, "empty cell": 7, "show through": 12}
SHARES |= {"bulleted": 5, "listing": 7, "masked": 9, "fraction": 6, "headings": 5}
SHARES |= {"drop capital": 6, "over title": 10}
# The judge serves every model, so it also sees a lone network, the classic engine and pairs.
# Templates of one font give clear text in another font a far lower confidence than the others do.
ENGINES = {
    "both networks": 66,
    "one network": 17,
    "classic": 9,
    "templates": 9,
    "two scripts": 5,
    "two alphabets": 3,
}
TEMPLATE_FONTS = {"sans": "DejaVu Sans", "serif": "TeX Gyre Termes"}
BILINGUAL = "book", "book", "ledger", "sentence", "sentence", "technical", "over title"
PLAIN = str.maketrans("‘’“”–—−", "''\"\"---")
PLAIN |= {symbol: code for code, symbol in SYMBOLS.items()}


class Examples(NamedTuple):
    evidence: Floats  # (words, features)
    truth: Floats  # (words, 3), as in `Ratings`


@cache
def load_materials(folder: Path, real: Path) -> Materials:
    """`folder` and `real` are as for the strong network. Its own real lines would read too well."""
    book, screen, display = (
        read_font_list(FONT_LISTS / f"{kind}_fonts.txt") for kind in ("line", "screen", "display")
    )
    lines, prose, written = (
        TextSampler((folder / f"{name}.txt").read_text("utf-8"))
        for name in ("lines", "prose", "written")
    )
    accented = (folder / "written.txt").read_text("utf-8").splitlines()
    foreign = TextSampler("\n".join(line for line in accented if not line.isascii()))
    boxes = sorted((folder / "documents").glob("*/*.box"))  # whose leaders would count as text
    items = [
        Items((folder / f"{name}.txt").read_text("utf-8"))
        for name in ("cell", "cell", "listing", "clear", "entries", "codes")
    ]
    drawn = DrawnHands.of(hand_faces(folder), written.line)
    entries = replace(drawn, text=lambda rng: rng.choice((short.word, short.number))(rng))
    hands, old, typed = (RealLines.within(real, kind)[1] for kind in ("hand", "print", "typed"))
    setter = LineSetter([*book, *(face for face in book if GlyphCache(face).is_fixed_pitch)])

    def worn_print(rng: Randomness) -> Ink | None:
        if not (line := setter.set(rng.choice((lines, lines, prose)).line(rng), rng)):
            return None
        gray, _, baseline, (_, ascent, descent) = scanned(line, rng)
        gray = gray[
            max(round(baseline.min() - 1.1 * ascent), 0) : round(baseline.max() + 1.2 * descent)
        ]
        paper = np.quantile(gray, 0.7)
        return Ink(np.float32((paper - gray) / max(paper - gray.min(), 20)), line.text)

    def script(*sources):
        def draw(rng: Randomness) -> tuple[Floats, str]:
            while not (ink := rng.choice(sources)(rng)):
                pass
            return ink.amounts, ink.text

        return draw

    return Materials(
        [*book, *15 * screen, *web_faces(folder / "web_fonts", "text")],
        [*display, *web_faces(folder / "web_fonts", "display"), *5 * screen],
        load_pictures(),
        load_photographs("RGB"),
        lambda rng: rng.choices((lines, prose, foreign), (3, 3, 1))[0].line(rng),
        foreign.line,
        lambda rng: rng.choice(items).line(rng),
        [box.with_suffix(".png") for box in boxes if ". . ." not in box.read_text("utf-8")],
        (
            script(hands, drawn, drawn, entries),
            script(hands, hands, hands, hands, entries),
            script(old, old, typed),
            *3 * [script(worn_print)],
        ),
    )


def make_templates(folder: Path) -> None:
    """Writes the models that stand in for users' own."""
    text = FONT_LISTS / "training_text.txt"
    for name, font in TEMPLATE_FONTS.items():
        ocrtool.train_model(name, fonts=font, text=text, engine="template", output_dir=folder)


class Recorder(Pipeline):
    """Notes what the judge would be asked. A plain guess stands in for it."""

    asked: list[tuple[WordLattice, Layout]]
    sure: float  # the confidence of a word that is not read again

    def rate(self, scan: Scan, lattice: WordLattice, layout: Layout) -> Ratings:
        self.asked.append((lattice, layout))
        confidences = np.float32([word.confidence for word in lattice.words])
        accuracy = np.where(confidences > self.sure, 1, 0.3 + confidences / 160)
        return Ratings(np.ones_like(accuracy), accuracy, accuracy)


@cache
def pipeline_of(
    engine: str,
    psm: int,
    whitelist: str,
    has_words: bool,
    in_symbols: bool,
    has_strong_network: bool,
    templates: Path | None,
) -> Recorder:
    variables = {"tessedit_pageseg_mode": str(psm), "tessedit_char_whitelist": whitelist}
    variables["tessedit_ocr_engine_mode"] = "0" if engine == "classic" else "3"
    variables |= dict.fromkeys(("load_system_dawg", "load_freq_dawg"), str(int(has_words)))
    if templates:
        return Recorder(load_models(templates.name, templates.parent, variables))
    (model,) = load_models("eng", BUNDLED, variables)
    lone = Recorder([replace(model, data=TrainedData(with_strong_network(model.data, None)))])
    pipeline = Recorder([model]) if has_strong_network else lone
    if engine == "two scripts":
        pipeline.engines += (MirrorReader(lone.engine),)
    elif engine == "two alphabets":
        pipeline.engines += (WithoutAccents(lone.engine),)
    elif in_symbols:
        pipeline.engines = (InSymbols(pipeline.engine),)
    return pipeline


def scan_of(drawn: Drawn) -> Scan:
    colour = drawn.image if drawn.image.ndim == 3 else None
    return Scan(to_gray(Image.fromarray(drawn.image)), None, "", colour=colour)


def _words_near(line: str, pixels: Ints, centre: Floats, along: Floats) -> list[str]:
    """Where its words lie is not known, but a far one must not match by chance."""
    reached = pixels @ along
    place = len(line) * (centre @ along - reached.min()) / max(np.ptp(reached), 1)
    words = list(re.finditer(r"\S+", line))
    misses = [max(word.start() - place, place - word.end(), 0) for word in words]
    slack = min(misses) + 3 + len(line) / 12
    return [word[0] for word, miss in zip(words, misses, strict=True) if miss <= slack]


def truth_of(lattice: WordLattice, drawn: Drawn) -> Floats:
    """Whether each word lies on text, the share of it that is right, and whether all is."""
    centres, along, sides = lattice.places
    u, v = (steps.ravel() for steps in np.meshgrid(np.linspace(-0.48, 0.48, 24), (-0.35, 0, 0.35)))
    across = along[:, ::-1] * (-1, 1)
    points = centres[:, None] + u[:, None] * (along * sides[:, :1])[:, None]
    points += v[:, None] * (across * sides[:, 1:])[:, None]
    x, y = points.astype(np.intp).clip(0, np.array(drawn.places.shape[::-1]) - 1).T
    rows, pixels = [], cache(lambda n: np.argwhere(drawn.places == n)[::5, ::-1])
    for text, numbers, *place in zip(
        lattice.texts, drawn.places[y, x].T, centres, along, strict=True
    ):
        counts = np.bincount(numbers, minlength=1)
        under = [n for n in np.flatnonzero(counts > 3).tolist() if n]
        # Two words that are read as one count as badly read, as do the halves of one word.
        printed = [drawn.items[n - 1] for n in under] or [""]
        if is_line := any(" " in drawn.items[n - 1] for n in under):
            printed = [
                word for n in under for word in _words_near(drawn.items[n - 1], pixels(n), *place)
            ]
        right = max(
            Levenshtein.normalized_similarity(text.translate(PLAIN), own.translate(PLAIN))
            for own in printed
        )
        # Show-through may lie on a word too, but then has nothing in common with it.
        is_misread = right > 0.2 or max(map(len, printed)) < 3 or (is_line and len(text) > 2)
        is_piece = any(text in own for own in printed)
        is_text = right > 0.5 or (counts[0] < 0.4 * len(numbers) and (is_misread or is_piece))
        # A word whose box takes in a neighbour that was not read must be read again.
        is_alone = is_line or np.count_nonzero(counts[1:] > len(numbers) / 6) < 2
        rows.append((is_text, right * is_text, right == 1 and is_alone))
    return np.array(rows, np.float32)


def stages(
    seed: int, materials: Materials, folder: Path
) -> Iterator[tuple[Drawn, Scan, WordLattice, Layout]]:
    """What the judge would be asked about one image."""
    rng = Randomness(seed)
    kind, engine = (rng.choices(list(own), list(own.values()))[0] for own in (SHARES, ENGINES))
    if engine.startswith("two"):
        kind = rng.choice(BILINGUAL)
    if engine == "templates" and kind in PAGES:  # they are for short text, and slow on pages
        kind = rng.choice(("code", "serial", "value", "sentence", "line", "picture"))
    if engine == "two alphabets":
        kind, materials = "book", replace(materials, prose=materials.foreign_prose)
    if kind in PAGES:
        drawn = pages.draw(kind, f"fitting {seed}", materials)
    else:
        drawn = short.draw(kind, f"fitting {seed}", materials, rng.happens(0.3))
    if engine == "two scripts":
        drawn = partly_mirrored(drawn, rng)
    elif drawn.psm == 3 and rng.happens(0.08):
        turns = rng.randint(1, 3)
        drawn = drawn._replace(
            **{part: np.rot90(getattr(drawn, part), turns).copy() for part in ("image", "places")}
        )
    in_symbols = engine in ("classic", "one network") and seed % 5 == 0
    has_strong_network = engine == "both networks" or (engine.startswith("two") and seed % 2 > 0)
    templates = folder / rng.choice(list(TEMPLATE_FONTS)) if engine == "templates" else None
    has_words, scan = rng.happens(0.85), scan_of(drawn)
    pipeline = pipeline_of(
        engine, drawn.psm, drawn.whitelist, has_words, in_symbols, has_strong_network, templates
    )
    pipeline.asked, pipeline.sure = [], rng.choice((70, 80, 88, 92, 101))
    read_and_choose(
        pipeline.lay_out(scan), pipeline.engines, partial(pipeline.rate, scan), pipeline.settings
    )
    return ((drawn, scan, lattice, layout) for lattice, layout in pipeline.asked if lattice.words)


def examples_of(drawn: Drawn, scan: Scan, lattice: WordLattice, layout: Layout) -> Examples:
    features = evidence(lattice, layout, scan.gray, drawn.psm in ONE_LINE_MODES)
    return Examples(features, truth_of(lattice, drawn))
