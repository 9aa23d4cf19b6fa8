import random

import fonts
import numpy as np
import pytest
from training_support import TEXT, glyphs, harvest, render

from ocrtool.formats.box import BoxEntry
from ocrtool.page import Box
from ocrtool.train.samples.from_boxes import font_in_name, samples_of

SIZE = 10 * 300 / 72
X_HEIGHT = fonts.x_height(fonts.SERIF, 1000) * SIZE / 1000


def test_frames_do_not_depend_on_the_order_of_the_boxes():
    page = render("a quaint, 'jumpy' ox\nHEN 42\n, ' ,\nmany a Hen")
    entries = glyphs(page)
    random.Random(1).shuffle(entries)
    cutouts = harvest(page.gray, [e._replace(line=0) for e in entries]).cutouts
    assert [c.x_height for c in cutouts] == pytest.approx([X_HEIGHT] * len(entries), abs=2.1)
    drops = {"a": 0, "H": 0, "4": 0, "q": 10, "y": 10, ",": 8, "'": -18}
    for cutout in (cutout for cutout in cutouts if cutout.label in drops):
        assert len(cutout.ink) - cutout.baseline == pytest.approx(drops[cutout.label], abs=2.5)


def test_signs_in_a_row_stay_in_their_line():
    page = render("an ^_`^_` ox")
    low = [c for c in harvest(page.gray, page.entries).cutouts if c.label == "_"]
    assert len(low) == 2 and all(cutout.baseline < 2 for cutout in low)


def test_a_sheet_of_capitals_is_framed_as_tesseract_frames_it():
    page = render("HEM 147 LIT")
    tops = [s.features.extent[1] for s in samples_of(harvest(page.gray, page.entries).cutouts)]
    assert np.median(tops) == pytest.approx(256, abs=4)


@pytest.mark.parametrize(
    "change",
    [
        lambda gray: ~gray,
        lambda gray: (90 - gray // 5).astype(np.uint8),
        lambda gray: ((60 + gray * 0.7) * np.linspace(1, 0.35, gray.shape[1])).astype(np.uint8),
    ],
    ids=["negative", "dim negative", "shadow"],
)
def test_the_ink_is_found_in_any_light(change):
    page = render(spacing=0.3)
    plain, changed = (harvest(g, page.entries).cutouts for g in (page.gray, change(page.gray)))
    assert all(np.array_equal(a.ink, b.ink) for a, b in zip(plain, changed, strict=True))


def test_overlapping_boxes_keep_their_own_ink():
    gray = np.full((60, 60), 255, np.uint8)
    gray[10:15, 10:40] = gray[10:50, 22:27] = gray[45:50, 33:38] = 0  # a stop under a T
    entries = [BoxEntry.at("T", Box(10, 10, 40, 50), 60), BoxEntry.at(".", Box(33, 45, 38, 50), 60)]
    assert [int(cutout.ink.sum()) for cutout in harvest(gray, entries).cutouts] == [325, 25]


def test_every_unusable_box_is_named():
    page = render("on")
    good = glyphs(page)[0]
    bad = [
        BoxEntry("a", 1, 1, 9, 9),
        good._replace(right=good.left),
        BoxEntry("a", 5000, 1, 5009, 9),
        good._replace(page=3),
        good._replace(label="x" * 31),
        good._replace(label="NULL"),
    ]
    found = harvest(page.gray, [e._replace(line=n) for n, e in enumerate([*bad, good], 1)])
    causes = ["no ink", "no area", "off the page", "page 3", "longer than 30", "reserves"]
    assert len(found.cutouts) == 1
    for number, (skip, cause) in enumerate(zip(found.skips, causes, strict=True), 1):
        assert str(skip).startswith(f"sheet.box:{number}: ") and cause in skip.cause


@pytest.mark.parametrize("spelt", [str, lambda text: " ".join(text.replace(" ", ""))])
def test_a_wordstr_box_is_divided_among_its_symbols(spelt):
    text = TEXT.split("\n")[1]
    page = render(text, fonts.SERIF_ITALIC)
    line = BoxEntry(spelt(text), 10, 10, 890, len(page.gray) - 10, 0, 1, True)
    found = harvest(page.gray, [line])
    assert [c.entry[:5] for c in found.cutouts] == [entry[:5] for entry in glyphs(page)]


@pytest.mark.parametrize(
    ("name", "font"),
    [("a.b/eng.My Font.exp0", "My_Font"), ("eng.f.v2.exp1", "f.v2"), ("a.b/scan.1", "UnknownFont")],
)
def test_the_font_in_a_file_name(name, font):
    assert font_in_name(name) == font
