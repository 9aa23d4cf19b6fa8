"""Box, tr, font_properties, config and unicharambigs files."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tiny_models import unicharset_of

from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry, format_box, parse_box
from ocrtool.formats.config import format_config, parse_config
from ocrtool.formats.font_properties import format_font_properties, parse_font_properties
from ocrtool.formats.inttemp import Font
from ocrtool.formats.tr import Features, Sample, format_tr, parse_tr
from ocrtool.formats.unicharambigs import format_unicharambigs, parse_unicharambigs
from ocrtool.page import Box

TR = """
sans l 10 20 16 56 0
 4
mf 1
 -0.20645609 4.46089e-03 0.60492885 0.25 0 0
cn 1
 0.32421875 0.1453125 0.20703125 0.046875
if 2
 74 147 64
 81 206 0
tb 1
 64 232 26
"""


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("a 1 2 3 4 5", ("a", 1, 2, 3, 4, 5, 1, False)),
        ("a 1 2 3 4", ("a", 1, 2, 3, 4, 0, 1, False)),
        ("7 1 2 3 4", ("7", 1, 2, 3, 4, 0, 1, False)),
        ("7\t1\t2\t3\t4\t0 ", ("7", 1, 2, 3, 4, 0, 1, False)),
        ("  1 2 3 4 0", (" ", 1, 2, 3, 4, 0, 1, False)),
        ("\t 1 2 3 4 0", ("\t", 1, 2, 3, 4, 0, 1, False)),
        ("ಬ್ಲಾ -1 2 3 4 0", ("ಬ್ಲಾ", -1, 2, 3, 4, 0, 1, False)),
        ("WordStr 1 2 3 4 0 #no. #5 ", ("no. #5", 1, 2, 3, 4, 0, 1, True)),
    ],
)
def test_box_dialects(line, expected):
    assert parse_box(line, "x").entries == (expected,)


def test_a_malformed_box_costs_only_itself():
    boxes = parse_box("a 1 2 3 4 0\n\nb 1 2\nc 5 2 3 4 0\nd 1 2 3 4 0\n", "x")
    assert [(entry.label, entry.line) for entry in boxes.entries] == [("a", 1), ("d", 5)]
    assert [fault.line for fault in boxes.faults] == [3, 4]


def test_lstmbox_symbols_become_one_line():
    text = "".join(f"{symbol} 1 2 90 20 0\n" for symbol in "to be\t")
    assert parse_box(text, "x").entries == (BoxEntry("to be", 1, 2, 90, 20, 0, 1, True),)


def test_box_files_count_up_from_the_foot():
    entry = BoxEntry.at("a", Box(1, 10, 5, 30), 100)
    assert format_box([entry]) == "a 1 70 5 90 0\n"
    assert entry.box(100) == (1, 10, 5, 30)


@given(st.text("a1 -\t\n#é"))
def test_no_line_of_a_box_file_goes_unaccounted(text):
    boxes = parse_box(text, "x")
    lines = [line for line in text.split("\n") if line.strip()]
    assert len(boxes.entries) + len(boxes.faults) == len(lines)


def test_tr_as_tesseract_writes_it():
    (sample,) = parse_tr(TR, "x")
    assert (sample.font, sample.label, sample.box) == ("sans", "l", (10, 20, 16, 56))
    assert sample.features.micro[0] == pytest.approx([-0.20645609, 0.00446089, 0.60492885, 0.25])
    assert sample.features.points.tolist() == [[74, 147, 64], [81, 206, 0]]
    assert sample.features.extent == (64, 232, 26)


def test_tr_header_without_a_box():
    assert parse_tr(TR.replace(" 10 20 16 56 0", ""), "x")[0].label == "l"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tb 1\n 64 232 26\n", "", "x:2: .* has no 'tb' features"),
        ("if 2", "if 3", "x:8: .*expected 3 rows"),
        ("147", "400", "x:8: "),
        ("0.25 0 0", "nan 0 0", "x:4: "),
        ("0.25 0 0", "zero 0 0", "x:4: "),
        (" 4\n", "", "x:2: "),
        (TR, "\n", "holds no samples"),
    ],
)
def test_tr_faults_name_their_line(old, new, message):
    with pytest.raises(InputError, match=message):
        parse_tr(TR.replace(old, new), "x")


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1, max_size=3))
def test_tr_round_trip(counts):
    random = np.random.default_rng(counts)
    written = [
        Sample("f", "ﬁ", (1, 2, 3, 4), 1, Features(
            random.uniform(-1, 1, (sides, 4)).astype("f"), random.random(4, "f"),
            random.integers(0, 256, (points, 3), np.uint8), (-3, 300, 9),
        ))
        for sides, points in counts
    ]  # fmt: skip
    for before, after in zip(written, parse_tr(format_tr(written), "x"), strict=True):
        assert np.allclose(before.features.micro, after.features.micro, atol=1e-5)
        assert np.array_equal(before.features.points, after.features.points)
        assert np.array_equal(before.features.size, after.features.size)


@given(st.integers(0, len(TR) - 1), st.sampled_from(["", " ", "\n", "9", "-", "e", "."]))
def test_a_damaged_tr_is_read_or_refused(place, text):
    try:
        (sample,) = parse_tr(TR[:place] + text + TR[place + 1 :], "x")
    except InputError as error:
        assert str(error).startswith("x:")
    else:
        assert sample.features.points.shape == (2, 3)


def test_font_properties():
    fonts = parse_font_properties("a 1 0 0 1 0\n\nb c\t0 1 0 0 0\na 0 0 0 0 0\n", "x")
    assert fonts == [Font("a", 0b01001), Font("b_c", 0b00010)]
    assert format_font_properties(fonts) == "a 1 0 0 1 0\nb_c 0 1 0 0 0\n"
    assert parse_font_properties("font\n0\n1\n0\n0\n0\n", "x") == [Font("font", 2)]
    with pytest.raises(InputError, match="x:2: expected a font name and five flags"):
        parse_font_properties("a 0 0 0 0 0\nb 0 0\n", "x")


def test_config():
    variables = parse_config("# note\nlist\ta b \nbare\nn 1\nn 2\n")
    assert variables == {"list": "a b", "bare": "", "n": "2"}
    assert parse_config(format_config(variables)) == variables


@pytest.mark.parametrize(
    ("text", "mandatory"),
    [("v1\n2\tr n\t1 m\t1\n1 z 1 m 1\n", True), ("v2\nrn m 1\n", True), ("2 r n 1 m\n", False)],
)
def test_ambiguities_of_each_version(text, mandatory):
    unicharset = unicharset_of("rnm")
    rules = parse_unicharambigs(text, "x", unicharset)
    assert rules == [(tuple(unicharset.encode("rn")), tuple(unicharset.encode("m")), mandatory)]
    assert parse_unicharambigs(format_unicharambigs(rules, unicharset), "x", unicharset) == rules


def test_a_malformed_ambiguity_is_an_error_only_if_asked():
    assert parse_unicharambigs("v1\n3 r n\n", "x", unicharset_of("rn")) == []
    with pytest.raises(InputError, match="x:2: malformed"):
        parse_unicharambigs("v1\n3 r n\n", "x", unicharset_of("rn"), strict=True)
