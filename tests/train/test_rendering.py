import fonts
import numpy as np
import pytest
from PIL import Image, ImageDraw
from training_support import glyphs, render

from ocrtool.errors import InputError
from ocrtool.formats.box import parse_box
from ocrtool.language.bidi import levels_of, visual_order
from ocrtool.train.render.fonts import can_shape, find_font
from ocrtool.train.render.typesetting import Typesetter, joined
from ocrtool.train.text.labels import symbols_of

shaping = pytest.mark.skipif(not can_shape(), reason="Pillow has no raqm here")


def ink(page):
    return np.count_nonzero(page.gray == 0)


@pytest.mark.parametrize("style", [{"degrade": False}, {"exposure": 3}, {"exposure": -5}])
def test_boxes_are_tight_and_hold_all_ink(style):
    page = render("Typing fjord, é_i.", fonts.SERIF_ITALIC, **style)
    rest = page.gray.copy()
    assert "".join(entry.label for entry in page.entries) == "Typing fjord, é_i.\t"
    for entry in glyphs(page):
        left, top, right, bottom = entry.box(len(page.gray))
        own = page.gray[top:bottom, left:right] == 0
        assert all(edge.any() for edge in (own[0], own[-1], own[:, 0], own[:, -1]))
        rest[top:bottom, left:right] = 255
    assert rest.min() == 255


def test_exposure_darkens_and_the_seed_alone_decides_the_noise():
    assert ink(render(exposure=-2)) < ink(render()) < ink(render(exposure=2))
    assert np.array_equal(render(seed=1).gray, render(seed=1).gray)
    assert not np.array_equal(render(seed=1).gray, render(seed=2).gray)


@shaping
def test_a_line_is_set_as_raqm_sets_it():
    text = "AVATAR To Wa"
    page = render(text, degrade=False, points=30.72, width=1400)  # 128 pixels
    whole = Image.new("L", (1400, 300))
    ImageDraw.Draw(whole).text((30, 30), text, 255, find_font(str(fonts.SERIF)).sized(128))
    assert glyphs(page)[-1].right == pytest.approx(whole.getbbox()[2], abs=2)


@shaping
def test_ligatures_are_single_symbols():
    assert [e.label for e in glyphs(render("fin", ligatures=True))] == ["ﬁ", "n"]
    assert [e.label for e in glyphs(render("fin"))] == ["f", "i", "n"]


def test_symbols_keep_marks_conjuncts_and_lam_alef_together():
    assert symbols_of("e\u0301\u00adx") == ["é", "x"]
    assert symbols_of("ಬ್ಲಾಗ್ ಕ") == ["ಬ್ಲಾ", "ಗ್", " ", "ಕ"]
    assert symbols_of("سلام") == ["س", "لا", "م"]
    assert joined(["س", "لا", "م"]) == ["س\u200d", "\u200dلا", "م"]


@pytest.mark.parametrize(
    ("written", "seen"),
    [
        ("ab 12", "ab 12"),
        ("אב 1.5 גד!", "!דג 1.5 בא"),
        ("a אב גד b", "a דג בא b"),
        ("א ab 1 ב", "ב ab 1 א"),
    ],
)
def test_visual_order(written, seen):
    assert "".join(written[index] for index in visual_order(levels_of(written))) == seen


def test_lines_wrap_between_words_and_within_overlong_ones():
    setter = Typesetter(find_font(str(fonts.SANS)), 20)
    lines = setter.lines("nn nn  nn nnnnnnn", 60, 0, ligatures=False)
    assert ["".join(p.label for p in line) for line in lines] == ["nn nn", "nn", "nnnnn", "nn"]


def test_text2image_names_what_the_font_lacks(cli, tmp_path):
    (tmp_path / "text").write_text("a 漢 b\n" * 5, encoding="utf-16")
    arguments = "--text=text", "--outputbase=x", "--font", fonts.SANS, "--xsize=400", "--ysize=400"
    result = cli("text2image", *arguments, "--degrade_image=false", "--ligatures")
    assert result.status == 0 and "lacks them: 漢 (U+6F22)" in result.err
    boxes = parse_box((tmp_path / "x.box").read_text(), "x")
    assert "".join(entry.label for entry in boxes.entries) == "a b\t" * 5
    with Image.open("x.tif") as image:
        assert (image.mode, image.n_frames) == ("1", boxes.entries[-1].page + 1) != ("1", 1)
    first = (tmp_path / "x.tif").read_bytes()
    cli("text2image", *arguments, "--degrade_image=false")
    assert (tmp_path / "x.tif").read_bytes() == first


def test_fonts_by_name(tmp_path):
    folders = [fonts.SANS.parent]
    assert find_font("roboto_bold", folders).path == fonts.SANS_BOLD
    assert find_font("Roboto", folders).path == fonts.SANS
    assert find_font("Roboto Italic", folders).describe().flags == 1
    with pytest.raises(InputError, match="did you mean 'Roboto'"):
        find_font("Robotto", folders)
    (tmp_path / "bad.ttf").write_bytes(fonts.SANS.read_bytes()[:100])
    with pytest.raises(InputError, match="not a scalable font"):
        find_font(str(tmp_path / "bad.ttf"))


def test_a_font_with_none_of_the_text_is_an_error():
    with pytest.raises(InputError, match="draws no character of the text: 漢"):
        render("漢字")
