"""The figures of the template recognizer.

python benchmarks/templates.py boxes FOLDER...       accuracy with every fifth box set aside
python benchmarks/templates.py outliers FOLDER...    how many of 5 % wrong labels are found
python benchmarks/templates.py touching FONT...      digit strings drawn so that they touch
python benchmarks/templates.py bootstrap FONT FONT   from the first font to images of the second
python benchmarks/templates.py speed FOLDER...       characters a second, beside Leptonica
"""

import ctypes
import ctypes.util
import random
import string
import time
from dataclasses import replace
from itertools import product
from pathlib import Path

import cv2
import numpy as np
from compare import dispatch
from noisy_pages import scanned
from PIL import Image, ImageDraw, ImageFont

import ocrtool
from ocrtool.engines.template.canvas import SCALED_HEIGHT
from ocrtool.engines.template.engine import TemplateEngine
from ocrtool.formats.traineddata import TrainedData
from ocrtool.settings import Settings, TemplateSettings
from ocrtool.train import DEFAULT_MAX_CONFIGS
from ocrtool.train.check.scoring import Scoring
from ocrtool.train.render.fonts import find_font
from ocrtool.train.samples.from_boxes import cut_sheet, read_boxes
from ocrtool.train.samples.inputs import find_inputs
from ocrtool.train.samples.sheets import pages_of
from ocrtool.train.template.trainer import TemplateTrainer, specimens_in


def cutouts_in(folder):
    ((image, box_path),) = find_inputs([Path(folder)]).sheets.items()
    return cut_sheet(pages_of(image), read_boxes(box_path), "x").cutouts


def trainer_of(cutouts):
    return TemplateTrainer(cutouts, [True] * len(cutouts), [], DEFAULT_MAX_CONFIGS)


def trial(folder):
    """A model of four fifths of the boxes, and the other fifth."""
    cutouts = cutouts_in(folder)
    kept = [cutout for index, cutout in enumerate(cutouts) if index % 5 != 4]
    return TrainedData(trainer_of(kept).train(range(len(kept)))), cutouts[4::5]


def share_right(labels, tests):
    return np.mean([label == test.label for label, test in zip(labels, tests, strict=True)])


def identify(recognizer, tests):
    scores = recognizer.matcher.scores([test.ink for test in tests], tests[0].zoom)
    return [recognizer.texts[index] for index in scores.argmax(axis=1).tolist()]


def boxes(scratch, *folders):
    for folder in folders:
        model, tests = trial(folder)
        for scaled, kind in product((True, False), ("samples", "averages", "gray")):
            settings = Settings(template=TemplateSettings(kind, scaled))
            right = share_right(identify(TemplateEngine(model, settings), tests), tests)
            print(f"{folder}: {kind}, {'' if scaled else 'un'}scaled: {right:.1%} of {len(tests)}")


def outliers(scratch, *folders):
    for folder in folders:
        clean = cutouts_in(folder)
        labels = sorted({cutout.label for cutout in clean})
        found = planted = others = 0
        for seed in range(5):
            chance, cutouts, lines = random.Random(seed), list(clean), set()
            for index in chance.sample(range(len(clean)), len(clean) // 20):
                entry = clean[index].entry
                label = chance.choice([label for label in labels if label != entry.label])
                cutouts[index] = replace(clean[index], entry=entry._replace(label=label))
                lines.add(entry.line)
            removed = {suspect.line for suspect in trainer_of(cutouts).removed}
            found, planted = found + len(removed & lines), planted + len(lines)
            others += len(removed - lines)
        print(
            f"{folder}: {found} of {planted} found; {others} of {5 * len(clean) - planted} others"
        )


def drawn(text, font, size, chance, overlap=None):
    """One noisy line. With `overlap`, each glyph is pushed that many pixels into the one before."""
    face = ImageFont.truetype(font, size)
    page = np.zeros((2 * size, size * (len(text) + 2)), np.uint8)
    x = size // 2
    for character in text:
        cell = Image.new("L", (2 * size, 2 * size))
        ImageDraw.Draw(cell).text((size // 2, 1.4 * size), character, 255, face, anchor="ls")
        glyph = np.array(cell)[:, size // 2 - 4 : -size // 2]
        width = glyph.shape[1]
        if overlap is not None and page.any():
            near = cv2.dilate(page, np.ones((1, 3))) > 127
            while not (near[:, x : x + width] & (glyph > 127)).any():
                x -= 1
            x -= overlap
        page[:, x : x + width] = np.maximum(page[:, x : x + width], glyph)
        x += round(face.getlength(character)) + (8 if overlap is not None else 2)
    return scanned(page, chance, blur=0.6, noise=10)[:, : x + size // 2]


def accuracy(reader, lines):
    texts, readings = zip(*((text, reader.read(image).text) for text, image in lines), strict=True)
    return 1 - Scoring(ignore_spaces=True).error(texts, readings) / 100


def lines_of(font, count, seed, characters=string.digits, **options):
    chance = np.random.default_rng(seed)
    texts = ("".join(chance.choice(list(characters), 8)) for _ in range(count))
    path = find_font(font).path
    return [(t, drawn(t, path, int(chance.integers(28, 60)), chance, **options)) for t in texts]


def font_model(scratch, font, characters=string.digits):
    (scratch / "text").write_text(characters, encoding="utf-8")
    options = {"text": scratch / "text", "engine": "template", "output_dir": scratch}
    return ocrtool.train_model("font", fonts=font, **options).path


def touching(scratch, *fonts):
    for font in fonts:
        model = font_model(scratch, font)
        for overlap in (0, 2):
            lines = lines_of(font, 40, 1, overlap=overlap)
            print(f"{font}, {overlap} pixels in:", end="")
            for split in ("decoding", "greedy", "none"):
                reader = ocrtool.Reader(model, psm=7, variables={"ocrtool_template_split": split})
                print(f"  {split} {accuracy(reader, lines):.1%}", end="")
            print(flush=True)


def bootstrap(scratch, known, new):
    characters = string.digits + "ABCDEFGHJKLMNPRSTUVWXYZ"
    old = font_model(scratch, known, characters)
    (folder := scratch / "unlabelled").mkdir()
    for index, (_, image) in enumerate(lines_of(new, 60, 1, characters)):
        Image.fromarray(image).save(folder / f"{index}.png")
    report = ocrtool.train_model(
        "new", folder, engine="template", bootstrap=old, output_dir=scratch
    )
    print(*report.notes, sep="\n")
    lines = lines_of(new, 60, 2, characters)
    for name, model in (("before", old), ("after", report.path)):
        reader = ocrtool.Reader(model, psm=7)
        confidence = np.mean([w.confidence for _, image in lines for w in reader.read(image).words])
        print(f"{name}: {accuracy(reader, lines):.1%} right, word confidence {confidence:.0f}")


class Leptonica:
    """Its recognizer, on the same samples, scaled to the same height."""

    def __init__(self, specimens, tests):
        self.library = ctypes.CDLL(ctypes.util.find_library("lept") or "libleptonica.so")
        self.call("setMsgSeverity", 6)
        samples, self.tests = self.pixa(specimens), self.pixa(tests)
        self.recog = self.call("recogCreateFromPixa", samples, 0, SCALED_HEIGHT, 0, 128, 1)
        self.count = len(tests)

    def call(self, name, *arguments):
        function = getattr(self.library, name)
        function.restype = ctypes.c_void_p
        return ctypes.c_void_p(function(*arguments))

    def pixa(self, glyphs):
        """Its labels are single characters, so each class is given a letter."""
        pixa = self.call("pixaCreate", 0)
        for letter, ink in glyphs:
            file = b"P4 %d %d\n" % ink.shape[::-1] + np.packbits(ink, axis=1).tobytes() + bytes(12)
            pix = self.call("pixReadMem", file, ctypes.c_size_t(len(file)))
            self.call("pixSetText", pix, letter.encode())
            self.call("pixaAddPix", pixa, pix, 0)
        return pixa

    def identify(self):
        self.call("recogIdentifyPixa", self.recog, self.tests, None)

    def letters(self):
        pixes = (self.call("pixaGetPix", self.tests, index, 2) for index in range(self.count))
        return [ctypes.string_at(self.call("pixGetText", pix)).decode() for pix in pixes]


def rate(work, count):
    """Characters a CPU second, in the best of three runs."""
    seconds = []
    for _ in range(3):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    return count / min(seconds)


def speed(scratch, *folders):
    for folder in folders:
        model, tests = trial(folder)
        specimens = specimens_in(model)
        letters = dict(
            zip(sorted({s.label for s in specimens}), string.ascii_letters, strict=False)
        )
        peer = Leptonica(
            [(letters[s.label], s.ink) for s in specimens], [("", t.ink) for t in tests]
        )
        theirs = rate(peer.identify, len(tests))
        labels = {letter: label for label, letter in letters.items()}
        right = share_right([labels.get(letter) for letter in peer.letters()], tests)
        print(f"{folder}: {len(specimens)} samples; Leptonica {theirs:,.0f} a second, {right:.1%}")
        for kind in ("samples", "averages", "gray"):
            recognizer = TemplateEngine(model, Settings(template=TemplateSettings(kind)))
            ours = rate(lambda: identify(recognizer, tests), len(tests))  # noqa: B023
            print(f"  {kind}: {ours:,.0f} a second, {ours / theirs:.1f} times as many")


if __name__ == "__main__":
    dispatch(__doc__, boxes, outliers, touching, bootstrap, speed)
