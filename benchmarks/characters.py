"""The figures of single characters. SET has a sheet with its box file in train/ and in test/.

python benchmarks/characters.py accuracy SET [N]   first choice and first three, from N a class
python benchmarks/characters.py ensemble SET [N]   what --ensemble 5 adds, on every Nth character
python benchmarks/characters.py rows SET           rows of eight characters, with --psm 7
python benchmarks/characters.py tesseract SET      real Tesseract, with our model and with its own
python benchmarks/characters.py printed FONT...    lone digits and capitals, with the bundled model

With --validate, a third of train/ stands in for test/. Settings are chosen that way.
"""

import string
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
from compare import dispatch, measure
from noisy_pages import set_rows
from PIL import Image

import ocrtool
from ocrtool.engines.classic.engine import ClassicEngine
from ocrtool.formats.box import format_box
from ocrtool.formats.traineddata import read_traineddata
from ocrtool.settings import Settings
from ocrtool.train.check.scoring import Scoring
from ocrtool.train.render.fonts import find_font
from ocrtool.train.samples.from_boxes import cut_sheet, read_boxes, samples_of
from ocrtool.train.samples.sheets import pages_of
from training import tesseract_chain

VALIDATE = "--validate" in sys.argv
MARGIN = 10


def sheet(folder, part):
    """The image, and each box with its place among those of its class."""
    (path,) = Path(folder, "train" if VALIDATE else part).glob("*.box")
    entries, seen = read_boxes(path).glyphs, Counter()
    totals, chosen = Counter(entry.label for entry in entries), []
    for entry in entries:
        if not VALIDATE or (3 * seen[entry.label] >= 2 * totals[entry.label]) == (part == "test"):
            chosen.append((entry, seen[entry.label]))
        seen[entry.label] += 1
    return path.with_suffix(".tif"), chosen


def trained(scratch, folder, most=sys.maxsize):
    image, entries = sheet(folder, "train")
    (scratch / "sheet.tif").write_bytes(image.read_bytes())
    boxes = format_box(entry for entry, place in entries if place < int(most))
    (scratch / "sheet.box").write_text(boxes, encoding="utf-8")
    return ocrtool.train_model("hand", scratch / "sheet.tif", output_dir=scratch).path


def crops(folder):
    image, entries = sheet(folder, "test")
    pages = list(pages_of(image))
    boxes = ((entry, entry.box(len(pages[entry.page]))) for entry, _ in entries)
    return [(e.label, pages[e.page][b.top : b.bottom, b.left : b.right]) for e, b in boxes]


def framed(gray):
    return np.pad(gray, MARGIN, constant_values=255)


def score(model, tests, **variables):
    reader = ocrtool.Reader(model, psm=10, variables=variables)
    start, first, three = time.process_time(), Counter(), Counter()
    for label, gray in tests:
        (word,) = reader.read(framed(gray)).words
        texts = [candidate.text for candidate in word.glyphs[0].candidates]
        first[label] += label == texts[0]
        three[label] += label in texts[:3]
    rate = len(tests) / (time.process_time() - start)
    worst, counts = first.most_common()[-1][0], Counter(label for label, _ in tests)

    def shares(without):
        one, few, count = (tally.total() - tally[without] for tally in (first, three, counts))
        return f"first {one / count:.1%}, first three {few / count:.1%} of {count}"

    return f"{shares(None)}; without {worst}, {shares(worst)}; {rate:,.0f} images a second"


def accuracy(scratch, folder, most=sys.maxsize):
    model = trained(scratch, folder, most)
    print(score(model, crops(folder)))
    image = scratch / "sheet.tif"
    cutouts = cut_sheet(pages_of(image), read_boxes(image.with_suffix(".box")), "x").cutouts[:500]
    classifier = ClassicEngine(read_traineddata(model), Settings()).classifier
    start = time.process_time()
    classifier.classify([sample.features for sample in samples_of(cutouts)], on_line=False)
    print(f"from ink to choices: {len(cutouts) / (time.process_time() - start):,.0f} a second")


def ensemble(scratch, folder, every=1):
    model, tests = trained(scratch, folder), crops(folder)[:: int(every)]
    for discriminant in (1, 0):
        for count in (0, 5):
            result = score(model, tests, ocrtool_discriminant=discriminant, ocrtool_ensemble=count)
            print(f"discriminant {discriminant}, --ensemble {count}: {result}", flush=True)


def row_of(grays, chance, gaps):
    """The pictures side by side, a little out of line. `gaps` is their range, in usual heights."""
    usual = np.median([len(gray) for gray in grays])
    height = round(max(map(len, grays)) + 0.2 * usual)
    parts = []
    for gray in grays:
        above = round((height - len(gray)) / 2 + chance.uniform(-0.09, 0.09) * usual)
        padding = (above, height - len(gray) - above), (0, round(chance.uniform(*gaps) * usual))
        parts.append(np.pad(gray, padding, constant_values=255))
    return framed(np.hstack(parts))


def rows(scratch, folder):
    reader = ocrtool.Reader(trained(scratch, folder), psm=7)
    chance, tests = np.random.default_rng(1), crops(folder)
    order = chance.permutation(len(tests))[: min(len(tests) // 8, 60) * 8].reshape(-1, 8)
    for gaps in ((0.2, 0.5), (0.03, 0.2)):
        errors = spaces = 0
        for picks in order:
            labels, grays = zip(*(tests[index] for index in picks), strict=True)
            words = reader.read(row_of(grays, chance, gaps)).text.split()
            errors += Scoring().count("".join(labels), "".join(words)).errors
            spaces += max(len(words) - 1, 0)
        print(f"gaps {gaps}: {1 - errors / order.size:.1%} of {order.size} right, {spaces} spaces")


def tesseract(scratch, folder):
    trained(scratch, folder)
    for suffix in (".tif", ".box"):
        (scratch / f"sheet{suffix}").rename(scratch / f"x.font.exp0{suffix}")
    tesseract_chain(scratch)
    tests = crops(folder)
    for index, (_, gray) in enumerate(tests):
        Image.fromarray(framed(gray)).save(scratch / f"{index}.png")
    (scratch / "list").write_text("".join(f"{index}.png\n" for index in range(len(tests))))
    for trainer, model in (("ocrtool", "hand"), ("Tesseract", "x")):
        command = ["tesseract", "list", "-", "-l", model, "--tessdata-dir", ".", "--psm", "10"]
        readings = zip(tests, measure(command, folder=scratch).output.split("\f"), strict=False)
        right = sum(label == text.strip() for (label, _), text in readings)
        print(f"Tesseract, trained by {trainer}: {right / len(tests):.1%} of {len(tests)}")


def printed(scratch, *fonts):
    reader = ocrtool.Reader(psm=10)
    for characters in (string.digits, string.ascii_uppercase, "abdefghijkmnqrty", "#$%&*+=?@"):
        mistakes, count = Counter(), 0
        for font in fonts:
            for size in (20, 48):
                face = find_font(font).sized(size)
                for character in characters:
                    image = 255 - np.asarray(set_rows([character], face, 1.2, 0.5))
                    count += 1
                    if (text := reader.read(image).text.strip()) != character:
                        mistakes[f"{character}→{text}"] += 1
        share = 1 - mistakes.total() / count
        print(f"{characters}: {share:.1%} of {count}; {dict(mistakes.most_common(10))}")


if __name__ == "__main__":
    dispatch(__doc__, accuracy, ensemble, rows, tesseract, printed)
