"""The figures of the language recipes that need no scans. Build the recipes first.

    python benchmarks/languages.py pages       # Dutch, Russian and English with Russian
    python benchmarks/languages.py coverage    # what inflected forms add to the word lists
    python benchmarks/languages.py memory      # `ocrtool langdata` on a generated corpus of 1 GB

The text is that of Debian's installation-guide-amd64, and the fonts are those of
unseen_fonts.txt. No recipe uses either.
"""

import argparse
import html
import random
import re
import sys
import tempfile
import textwrap
from collections import Counter
from multiprocessing import Process
from pathlib import Path

import numpy as np
import regex
from compare import OCRTOOL, measure
from noisy_pages import scanned, set_rows

import ocrtool
from ocrtool.train.check.scoring import Scoring
from ocrtool.train.langdata.inflection import inflected_forms
from ocrtool.train.langdata.vocabulary import coverage
from ocrtool.train.render.fontlists import read_font_list

GUIDE = Path("/usr/share/doc/installation-guide-amd64")
FONTS = Path(__file__).with_name("unseen_fonts.txt")
CODES = {"fra": "fr", "ita": "it", "deu": "de", "spa": "es", "nld": "nl", "rus": "ru"}
MIXED_WORD = regex.compile(r"\p{Latin}\p{Cyrillic}|\p{Cyrillic}\p{Latin}")
LINES, COLUMNS = 24, 70


def sentences(code):
    """The guide's plain prose, without commands and paths, in a fixed shuffled order."""
    if not GUIDE.is_dir():
        sys.exit(f"{GUIDE} is missing; run: apt-get install installation-guide-amd64")
    pages = (path.read_text("utf-8") for path in sorted((GUIDE / code).glob("ch*.html")))
    paragraphs = (p for page in pages for p in re.findall(r"<p>(.*?)</p>", page, re.DOTALL))
    texts = (
        " ".join(html.unescape(re.sub("<.*?>", "", p, flags=re.S)).split()) for p in paragraphs
    )
    letter = r"\p{Cyrillic}" if code == "ru" else r"\p{Latin}"
    plain = regex.compile(rf"\p{{Lu}}(?<={letter})[{letter}\d ,;:()'’-]{{30,}}[.?!]")
    found = {s for text in texts for s in re.split(r"(?<=[.?!]) ", text) if plain.fullmatch(s)}
    return random.Random(0).sample(sorted(found), len(found))


def mixed_sentences():
    """English and Russian in turn, each with one word of the other in its middle."""
    rng = random.Random(0)
    for pair in zip(sentences("en"), sentences("ru"), strict=False):
        for own, other in (pair, pair[::-1]):
            words = own.split()
            guests = [word for word in other.split() if word.isalpha() and len(word) > 3]
            words.insert(rng.randrange(1, len(words)), rng.choice(guests or [""]))
            yield " ".join(filter(None, words))


def drawn(text, face, seed):
    """10 points at 300 dpi, blurred and noisy."""
    ink = set_rows(text.split("\n"), face.sized(84), 4 / 3, 1.5).reduce(2)
    return scanned(ink, np.random.default_rng(seed), blur=0.8, noise=12)


def page_sets():
    """Each set's name, models, page mode, fonts and texts. The fonts take turns."""

    def pages(prose):
        lines = textwrap.wrap(" ".join(prose), COLUMNS, break_on_hyphens=False)
        return ["\n".join(lines[n * LINES :][:LINES]) for n in range(8)]

    russian = sentences("ru")
    short = [" ".join(sentence.split()[1 : 3 + n % 5]) for n, sentence in enumerate(russian[:96])]
    *faces, display = read_font_list(FONTS)
    yield "Dutch", "nld", 3, faces, pages(sentences("nl"))
    yield "Russian", "rus", 3, faces, pages(russian)
    yield "Russian, short lines alone", "rus", 7, faces, short
    yield "The same in capitals", "rus", 7, faces, [line.upper() for line in short]
    yield "English and Russian", "eng+rus", 3, faces, pages(mixed_sentences())
    yield "The same", "rus+eng", 3, faces, pages(mixed_sentences())
    yield "Dutch without hairlines", "nld", 3, [display], pages(sentences("nl"))[:2]
    yield "Russian without hairlines", "rus", 3, [display], pages(russian)[:2]


def report_pages(options):
    for name, models, mode, faces, texts in page_sets():
        built = (options.models / f"{model}.traineddata" for model in models.split("+"))
        paths = "+".join(str(path) if path.exists() else path.stem for path in built)
        reader = ocrtool.Reader(paths, psm=mode, oem=0)
        images = (drawn(text, faces[n % len(faces)], n) for n, text in enumerate(texts))
        readings = [reader.read(image).text for image in images]
        mixed = sum(bool(MIXED_WORD.search(word)) for text in readings for word in text.split())
        error, size = Scoring("characters").error(texts, readings), sum(map(len, texts))
        print(f"{name:28}{models:9}{error:6.2f} % of {size:6,} characters; {mixed} mixed words")


def report_coverage(options):
    """A recipe's commonest words stand for those of a smaller corpus."""
    for name, code in CODES.items():
        counts = (options.models / name / f"{name}.counts").read_text("utf-8").splitlines()
        seen = [word for line in counts if (word := line.split("\t")[0]).isalpha()]
        text = Counter(regex.findall(r"\p{L}{3,}", " ".join(sentences(code))))
        figures = []
        for size in (20_000, len(seen)):
            words, forms = seen[:size], inflected_forms(seen[:size])
            before, after = (coverage(text, {*words, *more}) for more in ((), forms))
            figures.append(f"{size:,} + {len(forms):7,} words: {before:.2%} -> {after:.2%}")
        print(f"{name} ({text.total():6,} running words)", *figures, sep="   ", flush=True)


def write_corpus(path, counts, size):
    """Words at their frequencies. One in 50 is made up, so that the vocabulary has no end."""
    words, weights = zip(*(line.split("\t") for line in counts.splitlines()), strict=True)
    words, shares = np.array(words, object), np.cumsum(np.array(weights, float))
    marks = np.array([" "] * 40 + [", "] * 4 + [". ", ".\n", ".\n", "?\n"], object)
    rng = np.random.default_rng(0)
    pool = words[np.searchsorted(shares, rng.random(5_000_000) * shares[-1])]
    pool += rng.choice(marks, len(pool))
    with path.open("wb") as file:
        while file.tell() < size:
            start = rng.integers(len(pool) - 500_000)
            block = pool[start : start + 500_000].copy()
            block[::50] = rng.choice(words, 10_000) + rng.choice(words, 10_000) + " "
            file.write("".join(block).encode())


def report_memory(options):
    counts = (options.models / "rus" / "rus.counts").read_text("utf-8")
    with tempfile.TemporaryDirectory() as folder:
        corpus = Path(folder, "corpus.txt")
        for megabytes in options.megabytes:
            # In a process of its own, since a child's peak memory starts at its parent's.
            writer = Process(target=write_corpus, args=(corpus, counts, megabytes * 10**6))
            writer.start()
            writer.join()
            run = measure([*OCRTOOL, "langdata", "big", corpus, "-o", folder])
            print(f"{megabytes:6,} MB {run.cpu_seconds:6.0f} CPU s {run.peak_mib:6.0f} MiB")


def main():
    reports = {"pages": report_pages, "coverage": report_coverage, "memory": report_memory}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("report", choices=reports)
    parser.add_argument("--models", type=Path, default=Path("build"), metavar="DIR")
    parser.add_argument("--megabytes", type=int, nargs="+", default=[100, 1000])
    options = parser.parse_args()
    reports[options.report](options)


if __name__ == "__main__":
    main()
