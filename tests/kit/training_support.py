"""Small sheets for the tests of training, and a way to read with what was trained."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import fonts
import numpy as np
from cli_support import Result
from PIL import Image
from rapidfuzz.distance import Levenshtein

import ocrtool
from ocrtool.formats.box import BoxFile, format_box
from ocrtool.train.render.fonts import find_font
from ocrtool.train.render.pages import Renderer, Style
from ocrtool.train.samples.from_boxes import cut_sheet, samples_of

EXAMPLES = Path(__file__).parents[2] / "training" / "examples"
TEXT = "the red hen ran on\nten hot oars do turn\nno one had a nest here"


def follow(page, cli):
    """Run the console sessions of a page of the docs, check what they show, and count them."""
    sessions = "".join(re.findall(r"```console\n(.*?)```", page, re.DOTALL))
    steps = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", sessions, re.MULTILINE)
    for command, shown in steps:
        if command.startswith("cd "):  # the `cli` fixture goes back afterwards
            os.chdir(command[3:])
            continue
        if command.startswith("ocrtool ") and not set(command) & set("|<>~"):
            result = cli(*shlex.split(command)[1:])
        else:
            done = subprocess.run(command, shell=True, capture_output=True, text=True)
            result = Result(done.returncode, done.stdout, done.stderr)
        assert result.status == 0, (command, result)
        for line in shown.splitlines():
            assert line.removesuffix("...") in result.out + result.err, (command, result)
    return len(steps)


def render(text=TEXT, font=fonts.SERIF, **style):
    """One page, with `gray` and `entries`."""
    options = {"width": 900, "margin": 30, "points": 10, **style}
    (page,) = Renderer(find_font(str(font)), Style(**options)).pages(text)
    return page


def glyphs(page):
    return [entry for entry in page.entries if not entry.is_gap]


def harvest(gray, entries, font="font"):
    return cut_sheet([gray], BoxFile("sheet.box", tuple(entries)), font)


def samples(text=TEXT, font=fonts.SERIF, name="font", **style):
    page = render(text, font, **style)
    return samples_of(harvest(page.gray, page.entries, name).cutouts)


def save_sheet(path, text=TEXT, font=fonts.SERIF, **style):
    """Write an image and its box file. Returns the page."""
    path, page = Path(path), render(text, font, **{"spacing": 0.2, **style})
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(page.gray).save(path, dpi=(300, 300))
    path.with_suffix(".box").write_text(format_box(page.entries), encoding="utf-8")
    return page


def read(model, text, font=fonts.SERIF):
    """What `model` makes of `text`, drawn by Pillow alone and at a size that it has not seen."""
    image = Image.fromarray(fonts.draw_page(text, font, 47, spacing=1))
    return ocrtool.recognize(image, lang=str(model), psm=6).text.strip()


def error_rate(truth, reading):
    truth, reading = " ".join(truth.split()), " ".join(reading.split())
    return Levenshtein.distance(truth, reading) / len(truth)


def same_place(a, b, slack=2):
    return a.label == b.label and np.abs(np.subtract(a[1:5], b[1:5])).max() <= slack
