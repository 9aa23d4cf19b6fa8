"""traineddata, unicharset, word graphs and our own sections."""

import io
import struct
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from tiny_models import graph_bytes, unicharset_of

from ocrtool.errors import ModelError
from ocrtool.formats.dawg import format_dawg, parse_dawg
from ocrtool.formats.extras import Section, format_sections, parse_sections
from ocrtool.formats.traineddata import (
    COMPONENTS,
    format_traineddata,
    parse_traineddata,
    read_traineddata,
)
from ocrtool.formats.unicharset import Kind, format_unicharset, parse_unicharset

components = st.dictionaries(st.sampled_from(COMPONENTS), st.binary(min_size=1, max_size=20))


@given(components)
def test_components_come_back(parts):
    assert parse_traineddata(format_traineddata(parts), "m").components == parts


def test_the_zip_and_big_endian_forms_are_read():
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("x.unicharset", "abc")
        archive.writestr("README", "ignored")
    assert parse_traineddata(stream.getvalue(), "m").components == {"unicharset": b"abc"}
    swapped = parse_traineddata(struct.pack(">i2q", 2, -1, 20) + b"abc", "m")
    assert (swapped.components, swapped.big_endian) == ({"unicharset": b"abc"}, True)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"<html>not found</html>", "not a traineddata file"),
        (format_traineddata({"config": b"a" * 9, "lstm": b"b"})[:-5], "cut short"),
        (format_traineddata({})[:30], "table of contents"),
        (b"PK\x03\x04 and no more", "damaged zip"),
    ],
)
def test_a_bad_container_is_refused_with_its_cause(data, cause):
    with pytest.raises(ModelError, match=f"^m: .*{cause}"):
        parse_traineddata(data, "m")


def test_every_form_of_unicharset_line_is_read():
    lines = (
        "NULL 0 Common 0",
        "e 3 58,64,189,200,87,154,0,32,98,188 Latin 2 0 1 e\t# e [65 ]a",
        "E 5 60,64,220,255 Latin 1 0 2",
        "’ 16 0,255,0,255,0,0,0,0,0,0 Common 3 10 3 '",
        "# 10 0,255,0,255 Common 99",
        "7 8 Common 5",
        "न 1",
    )
    found = parse_unicharset("\n".join(["7", *lines]), "u")
    assert found.decode(range(7)) == " eE’#7न"
    assert (found[1].bottom, found[1].top, found[1].other_case) == ((58, 64), (189, 200), 2)
    assert (found[3].kind, found[3].normed, found[3].direction) == (Kind.PUNCTUATION, "'", 10)
    assert (found[4].other_case, found[6].script, found[6].top) == (None, "NULL", (0, 255))
    assert list(parse_unicharset(format_unicharset(found), "u")) == list(found)


@given(st.lists(st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1), unique=True))
def test_any_symbols_come_back(symbols):
    symbols = [text for text in symbols if text not in ("NULL", "Joined")]
    unicharset = unicharset_of(symbols)
    assert list(parse_unicharset(format_unicharset(unicharset), "u")) == list(unicharset)


@given(st.text("0123,ab #\t\n-"))
def test_any_text_is_a_unicharset_or_a_clear_error(text):
    with suppress(ModelError):
        found = parse_unicharset(f"2\nNULL 0\n{text}", "u")
        assert all((unichar.other_case or 0) < len(found) for unichar in found)


def test_text_is_spelt_with_symbols_of_several_code_points():
    unicharset = unicharset_of(["a", "ab", "bc"])
    assert unicharset.encode("abc") == [3, 5]
    assert unicharset.encode("aab") == [3, 4]
    assert unicharset.encode("c") is None


def test_a_word_graph_has_tesseracts_bytes():
    data = struct.pack("<hii4Q", 42, 67, 4, 0xA29, 0xCBC, 0x2BC, 0x2B7)
    dawg = parse_dawg(data, "g")
    assert sorted(dawg.words()) == [(41,), (41, 60), (60, 55)]
    assert format_dawg(dawg) == data


@given(st.integers(0, 57), st.integers(0, 255))
def test_a_damaged_word_graph_never_points_outside_itself(place, value):
    data = bytearray(graph_bytes(["ab", "abc", "cab"], unicharset_of("abc")))
    data[place] = value
    with suppress(ModelError):
        dawg = parse_dawg(bytes(data), "g")
        assert dawg.ends_node[-1]
        assert 0 <= dawg.children.min() <= dawg.children.max() < len(dawg.labels)


@given(st.dictionaries(st.text(max_size=5), st.builds(Section, st.integers(0, 9), st.binary())))
def test_sections_come_back(sections):
    assert parse_sections(format_sections(sections), "m") == sections


def test_a_changed_section_fails_its_checksum_and_foreign_bytes_are_none():
    data = format_sections({"part": Section(1, b"payload")})
    with pytest.raises(ModelError, match="checksum"):
        parse_sections(data[:-1] + b"!", "m")
    assert parse_sections(b"someone else's data", "m") == {}


@pytest.mark.tesseract
def test_the_stock_model_comes_back_byte_for_byte(stock_classic):
    model = read_traineddata(path := stock_classic / "eng.traineddata")
    assert format_traineddata(model.components) == path.read_bytes()
    words = parse_dawg(model["word-dawg"], "g")
    assert (len(words.labels), sum(1 for _ in words.words())) == (135_360, 101_575)
    assert format_dawg(words) == model["word-dawg"]
