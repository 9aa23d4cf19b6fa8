"""What is on the page comes out, and nothing else does."""

import cv2
import fonts
import numpy as np
import pytest
from mockups import blank, prose, put
from PIL import Image, ImageDraw

import ocrtool

DIGITS = {"tessedit_char_whitelist": "0123456789"}


def read(image, **options):
    return " ".join(ocrtool.recognize(image, **options).text.split())


@pytest.mark.parametrize("psm", [3, 7])
@pytest.mark.parametrize(
    ("text", "digits"),
    [("Subtotal: 7310", "7310"), ("Table No. 26", "26"), ("38%", "38"), ("2O7", "207")],
)
def test_a_whitelist_leaves_out_what_it_bars_unless_it_has_its_like(text, digits, psm):
    assert read(fonts.draw_page(text, fonts.SANS), psm=psm, variables=DIGITS) == digits


@pytest.mark.parametrize("number", ["619", "806", "98", "1896"])
def test_a_short_number_is_not_turned_over(number):
    assert read(fonts.draw_page(number + "."), variables=DIGITS) == number


def test_a_short_line_that_is_upside_down_is_still_turned():
    assert read(fonts.draw_page("Keep this side dry", angle=180)) == "Keep this side dry"


def test_a_column_of_touching_digits_is_not_sideways_text():
    rng = np.random.default_rng(0)
    rows = [
        f"Item      {rng.integers(10, 99)},000      {rng.integers(10, 99)},800" for _ in range(12)
    ]
    page = fonts.draw_page("\n".join(rows), fonts.SANS_BOLD, 30, leading=1.15, spacing=-2)
    found = ocrtool.recognize(cv2.GaussianBlur(page, (0, 0), 0.8))
    assert [len(line.words) for line in found.lines] == [3] * 12


def test_a_line_of_four_thousand_characters_keeps_its_double_letters():
    text = " ".join(["all the village called off the wedding"] * 100)
    assert read(fonts.draw_page(text, fonts.SANS, 17, margin=12), psm=7).count("ll") == 300


def test_outlined_subtitles_on_a_clear_ground_are_read_by_their_fill():
    image = Image.new("RGBA", (520, 70))
    text, font = "We leave before the storm.", fonts.load_font(fonts.SANS_BOLD, 36)
    ImageDraw.Draw(image).text((12, 10), text, "white", font, stroke_width=3, stroke_fill="black")
    assert read(image) == text


def test_the_full_stop_of_a_short_word_after_a_leader_stays():
    rows = [("Sugar", "kg."), ("Timber", "No."), ("Calico", "ft."), ("Brandy", "gal.")]
    page = blank(900, 300)
    for index, (name, unit) in enumerate(rows):
        put(page, name, 20, 20 + 60 * index)
        put(page, ". " * 36 + unit, 180, 20 + 60 * index)
    text = ocrtool.recognize(page).text
    assert text.split("\n")[:4] == [" ".join(row) for row in rows]


def test_underscores_over_the_tall_letters_of_the_next_line_stay_in_the_ink():
    page = fonts.draw_page("class Shelf: __slots__ = ()\n" + "lhdk" * 7, fonts.SANS, leading=1.1)
    assert "__slots__" in read(page, psm=6, variables={"ocrtool_detector": "0"})


def test_a_raised_citation_stays_with_its_word():
    page, font = Image.new("L", (620, 90), 255), fonts.load_font(fonts.SANS, 18)
    pen, small = ImageDraw.Draw(page), fonts.load_font(fonts.SANS, 14)
    lines = [("The mill closed in spring.", "[14][27]"), ("Its wheel was sold.", "[30][31][45]")]
    for y, (before, cited) in zip((15, 45), lines, strict=True):
        pen.text((10, y), before, 0, font)
        pen.text((x := 10 + font.getlength(before), y - 5), cited, 0, small)
        pen.text((x + small.getlength(cited), y), " Nobody came back.", 0, font)
    assert read(page) == " ".join(f"{a}{b} Nobody came back." for a, b in lines)


def test_large_dot_matrix_print_is_read_as_letters_and_not_as_dots():
    page = Image.new("1", (110, 18), 1)
    ImageDraw.Draw(page).text((4, 2), "USE BY MARCH", 0, fonts.load_font(fonts.SANS, 12))
    dot = cv2.circle(np.zeros((7, 7), np.uint8), (3, 3), 2, 255, -1)
    assert read(~np.kron(~np.asarray(page), dot).astype(np.uint8)) == "USE BY MARCH"


def test_a_pale_line_beside_black_print_must_read_well_to_stay():
    page = blank(900, 900)
    put(page, prose(14, 50), 30, 20)
    for top, text in ((730, "Printed in the usual way"), (800, "Scanned for the library")):
        pale = blank(900, 60)
        put(pale, text, 200, 10)
        page[top : top + 60] = 255 - (255 - pale[:, :: 1 if top == 730 else -1]) // 5
    assert read(page).endswith("Printed in the usual way")


@pytest.mark.parametrize("oem", [0, 1])
def test_a_heavy_white_title_on_a_banner_is_read_whole(oem):
    page, banner = blank(1000, 900), blank(940, 150)
    put(banner, "Summer Events", 60, 10, 90, fonts.SANS_BOLD, spacing=6)
    page[20:170, 30:970] = 255 - cv2.erode(banner, np.ones((6, 6))) // 2
    put(page, prose(14, 50), 30, 220)
    assert read(page, oem=oem).startswith("Summer Events The")


def test_spaced_small_print_under_a_title_is_a_line_of_its_zone(tmp_path):
    page = blank(1000, 1000)
    title = put(page, "HARBOUR BOARD", 30, 10, 110)
    put(page, "BERGEN", 60, title.bottom + 2, 40, fonts.SANS, spacing=50)
    put(page, prose(14, 50), 30, 300)
    Image.fromarray(page).save(tmp_path / "a.png")
    (tmp_path / "a.uzn").write_text("0 0 1000 250 Text\n")
    assert read(tmp_path / "a.png", psm=6).replace(" ", "") == "HARBOURBOARDBERGEN"


def test_a_column_of_nothing_but_dashes_stays():
    rows = [("Sugar", "903", "-", "1.5%"), ("Timber", "54", "-", "65.9%"), ("Tea", "9", "-", "8%")]
    page = blank(900, 220)
    for index, row in enumerate(rows):
        for text, x in zip(row, (20, 260, 480, 700), strict=True):
            put(page, text, x, 20 + 60 * index)
    assert read(page) == " ".join(map(" ".join, rows))


@pytest.mark.parametrize("oem", [0, 1])
def test_a_line_of_nonsense_is_reported_where_it_stands(oem):
    page = blank(800, 320)
    put(page, prose(4), 20, 20)
    page[240:264, 100:400] = 255 * (np.random.default_rng(1).random((8, 100)) < 0.6).repeat(
        3, 0
    ).repeat(3, 1)
    read = ocrtool.recognize(page, psm=6, oem=oem)
    assert read.text.strip() == prose(4)
    assert read.dropped and all(item.box.top >= 235 for item in read.dropped)
    kept = ocrtool.recognize(page, psm=6, oem=oem, variables={"ocrtool_drop_noise": 0})
    assert len(list(kept.lines)) > 4 and not kept.dropped


def test_scattered_labels_are_not_taken_for_tilted_lines():
    page, names = blank(2400, 900), "Office Store Hall Lobby Lift Stairs Plant".split()  # noqa: SIM905
    for n in range(21):
        put(
            page,
            names[n % 7],
            30 + 330 * (n % 7),
            40 + 280 * (n // 7) + 26 * (n % 7),
            18,
            fonts.SANS,
        )
    found = ocrtool.recognize(page)
    assert abs(found.skew) < 0.01 and sorted(found.text.split()) == sorted(3 * names)


def test_a_title_hides_no_label():
    page = blank(2000, 1200)
    put(page, "Ground floor", 60, 20, 150, fonts.SANS)
    for n in range(12):
        put(page, "Office", 80 + 480 * (n % 4), 400 + 260 * (n // 4), 16, fonts.SANS)
    assert read(page) == "Ground floor" + 12 * " Office"


@pytest.mark.parametrize("command", ["recognize", "batch"])
def test_a_page_that_is_empty_because_all_was_left_out_says_so(command, cli):
    code = cv2.QRCodeEncoder.create().encode("harbour")
    Image.fromarray(np.pad(code.repeat(6, 0).repeat(6, 1), 20, constant_values=255)).save("a.png")
    Image.fromarray(blank(90, 90)).save("b.png")
    for name, lines in (("a.png", 1), ("b.png", 0)):
        result = cli(command, name, *(["-"] if command == "recognize" else ["-o", "out"]))
        told = [line for line in result.err.splitlines() if "ocrtool_drop_noise=0" in line]
        assert (result.status, len(told)) == (0, lines) and all(name in line for line in told)


def test_a_chapter_number_far_larger_than_the_text_is_read():
    page = Image.new("L", (640, 340), 255)
    pen = ImageDraw.Draw(page)
    pen.text((20, 10), "5", 0, fonts.load_font(fonts.SERIF, 150))
    lines = ["The keeper came down to the quay at six", "and rowed out across the open water."] * 2
    pen.multiline_text((20, 200), "\n".join(lines), 0, fonts.load_font(fonts.SERIF, 22), spacing=9)
    assert read(page) == " ".join(["5", *lines])


@pytest.mark.parametrize("size", [12, 14, 15])
def test_the_decimal_point_of_a_screen_font_is_no_speck(size):
    assert read(fonts.draw_page("603.28", fonts.SANS, size)) == "603.28"


def test_a_semicolon_after_a_lone_bracket_keeps_its_tail():
    assert (
        read(fonts.draw_page("print(total\n);\nreturn", fonts.SANS, 20)) == "print(total ); return"
    )


def test_templates_of_another_font_are_unsure_of_clear_text_but_lose_none(tmp_path):
    (text := tmp_path / "text").write_text(signs := "0123456789ABCDEFGHJKLMNPRSTUVWXYZ")
    report = ocrtool.train_model(
        "plates", fonts=fonts.SANS, text=text, engine="template", output_dir=tmp_path
    )
    reader, chance = ocrtool.Reader(report.path, psm=6), np.random.default_rng(0)
    codes = ("".join(chance.choice(list(signs), 8)) for _ in range(20))
    assert all(reader.read(fonts.draw_page(code, fonts.SANS_BOLD)).text.strip() for code in codes)
