"""Small models of Chinese and Hindi, trained as a user would, and pages for them to read.

The fonts are Debian's fonts-wqy-microhei and fonts-lohit-deva; Devanagari also needs libfribidi0.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw

from ocrtool.train.api import train_model
from ocrtool.train.langdata.derivation import Options, make_langdata
from ocrtool.train.render.fonts import can_shape, find_font

HAN = Path("/usr/share/fonts/truetype/wqy/wqy-microhei.ttc")
DEVANAGARI = Path("/usr/share/fonts/truetype/lohit-devanagari/Lohit-Devanagari.ttf")

CHINESE = [
    "河上有一座石桥，桥边有三间小店。",
    "他们八点开门，明天也不休息。",
    "我们在那里买了二十本好书。",
    "老人说，川流不息的时间最公平。",
    "警察在博物馆里看见一只雄鹰。",
]
MIXED = "他们用 computer 买了 1998 本书。"
HINDI = [
    "किसान की बिटिया पुस्तक पढ़ती है।",
    "सूर्य की किरणें क्षेत्र में आती हैं।",
    "विद्यालय में 25 विद्यार्थी हैं, और कुछ नहीं।",
]
_CORPORA = {
    "han": (HAN, [*CHINESE, MIXED, "未来，末日（9），未来，末日 (8)。"], "computer"),
    "deva": (DEVANAGARI, HINDI, ""),
}


def require(font):
    if not font.exists() or not can_shape():
        pytest.skip(f"{font.name} or libfribidi0 is not installed")


@cache
def trained(name, folder):
    """The report; its `path` is the model, and the language's data lie beside that."""
    font, lines, letters = _CORPORA[name]
    require(font)
    corpus = folder / f"{name}.txt"
    corpus.write_text("\n".join(lines * 5), "utf-8")
    make_langdata(name, [corpus], folder, Options(include=letters))
    return train_model(name, fonts=[font], langdata=folder, output_dir=folder)


def rows(lines, font=HAN, size=30, *, leading=1.7, spacing=None):
    """Black on white, with a margin of one em. `spacing` sets the characters one by one."""
    require(font)
    face = find_font(str(font)).sized(size)
    width = max(face.getlength(line) + (spacing or 0) * len(line) for line in lines)
    page = Image.new("L", (round(width) + 2 * size, round(size * (leading * len(lines) + 2))), 255)
    for number, line in enumerate(lines):
        x = size
        for run in [line] if spacing is None else line:
            ImageDraw.Draw(page).text((x, size * (2 + leading * number)), run, 0, face, "ls")
            x += face.getlength(run) + (spacing or 0)
    return np.array(page)


def columns(lines, size=30):
    """From the right. Stops stand at the top right of their squares, and ASCII lies."""
    require(HAN)
    face = find_font(str(HAN)).sized(size)
    width, height = round(size * (1.7 * len(lines) + 2)), size * (max(map(len, lines)) + 2)
    page = Image.new("L", (width, height), 255)
    for number, line in enumerate(lines):
        x, y = round(width - size * (2.3 + 1.7 * number)), size
        for character in line:
            cell = Image.new("L", (round(face.getlength(character)), size))
            dx, dy = (0.5, 0.35) if character in "，。" else (0, 0.85)
            ImageDraw.Draw(cell).text((dx * size, dy * size), character, 255, face, "ls")
            cell = cell.rotate(-90, expand=True) if character.isascii() else cell
            page.paste(0, (x, y), cell)
            y += cell.height
    return np.array(page)


def stacked(*parts):
    width = max(part.shape[1] for part in parts)
    padding = [((0, 0), (0, width - part.shape[1])) for part in parts]
    return np.vstack(
        [np.pad(*pair, constant_values=255) for pair in zip(parts, padding, strict=True)]
    )


def side_by_side(*parts):
    return np.ascontiguousarray(stacked(*(part.T for part in parts)).T)
