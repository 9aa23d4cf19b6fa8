import subprocess
from dataclasses import replace

import fonts
import numpy as np
import pytest
from mockups import ink_lines, read_ink
from networks import BarCode

from ocrtool.engines.ctc.reader import CtcReader
from ocrtool.engines.ctc.scores import Scores
from ocrtool.engines.ctc.words import word_confidence
from ocrtool.engines.network.engine import Bias, NetworkEngine
from ocrtool.engines.network.model import load_network_model
from ocrtool.engines.network.preparation import MAX_WIDTH, prepare_line
from ocrtool.errors import LimitError
from ocrtool.formats.lstm import Matrix, format_lstm, parse_lstm
from ocrtool.formats.traineddata import TrainedData, format_traineddata, read_traineddata
from ocrtool.language.lexicon import TokenKind, build_lexicon
from ocrtool.settings import NetworkSettings, PageMode, Settings

BARS = BarCode("abcd")
TEXT = "While the mill workers (all 1984 of them) made jam."


def text_of(words):
    return "".join(" " * word.space_before + word.text for word in words).strip()


def read(line, bars=BARS, words=(), **settings):
    return read_ink(NetworkEngine(bars.model(words), Settings(**settings)), [line])[0]


@pytest.mark.parametrize("int8", [False, True])
@pytest.mark.parametrize("threads", [1, 3])
def test_lines_come_back_in_their_order(int8, threads):
    texts = ["ab", "", "dd cab bad", "c", "abba dc"] * 3
    recognizer = NetworkEngine(BARS.model(int8=int8), Settings(threads=threads))
    assert list(map(text_of, read_ink(recognizer, [BARS.line(text) for text in texts]))) == texts
    assert read_ink(recognizer, []) == []


def test_glyph_boxes_are_those_of_the_ink():
    glyphs = [glyph for word in read(BARS.line("ad cbb")) for glyph in word.glyphs]
    assert [g.box for g in glyphs] == [BARS.box(i, c) for i, c in enumerate("ad cbb") if c != " "]


def test_confidence_is_on_tesseracts_scale():
    known, unknown = read(BARS.line("cab dab"), words=["cab"])
    assert (known.in_dictionary, unknown.in_dictionary) == (True, False)
    assert (round(known.confidence), round(unknown.confidence)) == (97, 93)
    assert round(word_confidence(50, TokenKind.WORD)) == 73


def test_a_doubtful_glyph_has_alternatives(stock):
    (words,) = read_ink(NetworkEngine(stock, Settings()), [drawn("KIl 7lI x", font=fonts.SANS)])
    doubtful = [glyph for word in words for glyph in word.glyphs if glyph.confidence < 95]
    readings = [{candidate.text for candidate in glyph.candidates} for glyph in doubtful]
    assert any(len(texts & set("Il|1")) > 1 for texts in readings)


def test_a_single_word_has_no_spaces():
    assert [word.text for word in read(BARS.line("ab cd", "word"))] == ["abcd"]


def test_a_single_character_is_always_one_glyph(stock):
    recognizer = NetworkEngine(stock, Settings())
    texts = ["C", "S", "V", "W", "7", "42"]
    pictures = [fonts.draw_line(text, spacing=2) for text in texts]
    lines = [ink_lines(gray, PageMode.SINGLE_CHAR)[0] for gray in pictures]
    *singles, pair = [text_of(words).upper() for words in read_ink(recognizer, lines)]
    assert singles == texts[:-1]
    assert pair in ("4", "2")


def test_right_to_left_words_come_in_reading_order():
    bars = BarCode("אבג1")
    words = read(bars.line("גב 1 בא"), bars)
    assert [word.text for word in words] == ["אב", "1", "בג"]
    assert words[0].glyphs[0].box == bars.box(6, "א")


def test_unspaced_characters_have_no_spaces_between_them():
    bars = BarCode("北京a")
    assert text_of(read(bars.line("北京北 a京"), bars)) == "北京北 a京"


@pytest.mark.parametrize(("size", "expected"), [(12, "北 京"), (40, "北京")])
def test_a_space_between_unspaced_characters_needs_a_wide_gap(size, expected):
    bars = BarCode("北京")
    bars.HEIGHT, bars.PITCH = size, 18
    assert text_of(read(bars.line("北 京"), bars)) == expected


def test_wide_gaps_are_cut_out_of_a_prepared_line_and_boxes_stay_true():
    line = BARS.line(["a", " ", *[""] * 60, "b"])
    assert prepare_line(line, 48).image.shape[1] < line.ink.shape[1] / 5
    assert [word.box for word in read(line)] == [BARS.box(0, "a"), BARS.box(62, "b")]


def test_a_prepared_line_is_level_and_of_full_contrast():
    line = BARS.line("b" * 30)
    drop = np.arange(line.ink.shape[1]) // 100
    rows = (np.arange(len(line.ink))[:, None] - drop) % len(line.ink)
    gray, ink = (np.take_along_axis(picture, rows, 0) for picture in (line.gray, line.ink))
    sloped = replace(line, gray=gray // 2 + 128, ink=ink, baseline=np.float32(line.baseline + drop))
    expected, found = (prepare_line(one, 36).image for one in (line, sloped))
    assert (found.min(), found.max()) == (-1, 1)
    assert abs(found - expected).mean() < 0.02


def test_ink_that_only_grazes_the_middle_row_does_not_set_the_contrast():
    line = BARS.line("a" * 9)
    line.gray[38:42, ::8] = 225
    assert prepare_line(line, 36).image[18].min() > 0.5


def test_a_very_long_line_keeps_its_proportions_and_an_endless_one_is_refused():
    widths = [len(prepare_line(BarCode("a").line("a" * n), 48).xs) for n in (200, 2000)]
    assert widths[1] == pytest.approx(10 * widths[0], rel=0.01)
    with pytest.raises(LimitError, match="times as long as it is high"):
        prepare_line(BarCode("a").line("a" * (2100 * MAX_WIDTH // widths[1])), 48)


@pytest.fixture(scope="module")
def stock(stock_classic):
    return read_traineddata(stock_classic / "eng.traineddata")


def drawn(text=TEXT, **options):
    return ink_lines(fonts.draw_line(text, **options), PageMode.SINGLE_LINE)[0]


@pytest.mark.parametrize("spacing", [0, 3])
def test_a_stock_network_reads_print_with_boxes_on_the_letters(stock, spacing):
    line, font = drawn(spacing=spacing), fonts.load_font()
    (words,) = read_ink(NetworkEngine(stock, Settings()), [line])
    assert text_of(words) == TEXT
    places = [place for place, character in enumerate(TEXT) if character != " "]
    for place, glyph in zip(places, (g for word in words for g in word.glyphs), strict=True):
        advance = sum(map(font.getlength, TEXT[: place + 1] if spacing else [TEXT[: place + 1]]))
        right = 10 + advance + spacing * place
        box = line.frame.box(glyph.box)
        assert right - font.getlength(glyph.text) < (box.left + box.right) / 2 < right


def test_the_boxes_of_italics_hold_their_whole_letters(stock):
    (words,) = read_ink(
        NetworkEngine(stock, Settings()), [drawn("little hill", font=fonts.SANS_ITALIC)]
    )
    *_, first, second = words[1].glyphs
    left, top, right, bottom = fonts.load_font(fonts.SANS_ITALIC).getmask("l").getbbox()
    assert text_of(words) == "little hill"
    assert second.box.width == pytest.approx(right - left, abs=2)
    assert first.box.width == pytest.approx(right - left, abs=2)
    assert first.box.height == pytest.approx(bottom - top, abs=2)


def test_light_on_dark_is_read_on_the_second_try(stock):
    line = drawn()
    line = replace(line, gray=255 - line.gray, ink=1 - line.ink)
    for invert in (True, False):
        recognizer = NetworkEngine(stock, Settings(network=NetworkSettings(invert)))
        assert (text_of(read_ink(recognizer, [line])[0]) == TEXT) == invert


@pytest.mark.tesseract
def test_a_float_network_that_we_write_reads_alike_here_and_in_tesseract(stock, tmp_path):
    def as_floats(layer):
        matrices = tuple(Matrix(m.weights * m.scales[:, None]) for m in layer.matrices)
        return replace(layer, matrices=matrices, children=tuple(map(as_floats, layer.children)))

    model = parse_lstm(stock["lstm"], "eng")
    components = {name: stock[name] for name in ("lstm-unicharset", "lstm-recoder")}
    components["lstm"] = format_lstm(replace(model, root=as_floats(model.root)))
    (tmp_path / "eng.traineddata").write_bytes(format_traineddata(components))
    image = fonts.save_page(tmp_path / "line.png", TEXT)
    command = ["tesseract", image, "-", "--psm", "7", "--tessdata-dir", tmp_path]
    assert subprocess.run(command, capture_output=True, text=True).stdout.strip() == TEXT
    assert (
        text_of(read_ink(NetworkEngine(TrainedData(components), Settings()), [drawn()])[0]) == TEXT
    )


def test_an_advisor_has_a_line_searched_again():
    def advisor(lines, readings):
        left, _, right, _ = readings[1][0].glyphs[1].box
        return {1: [Bias(left, right, "a", -1.0), Bias(left, right, "c", 40.0)]}

    lines = [BARS.line("bab"), BARS.line("bab")]
    advised = read_ink(NetworkEngine(BARS.model(), Settings(), advisor), lines)
    assert list(map(text_of, advised)) == ["bab", "bcb"]


def test_a_character_is_read_though_the_network_would_sooner_see_none():
    line, (alphabet, lexicon) = BARS.line("a", "character"), decoding_parts(BARS)
    values = np.zeros((3, len(alphabet.usable)), np.float32)
    values[:, alphabet.blank], values[1, alphabet.codes[alphabet.texts.index("a")]] = 20, 14
    scores = Scores(values, np.arange(line.ink.shape[1], dtype=np.float32), 10, 60)
    reader = CtcReader(alphabet, lexicon, True)
    assert text_of(reader.read(scores, line).words) == "a"
    assert not reader.read(scores, replace(line, unit="line")).words


def decoding_parts(bars):
    loaded, language = load_network_model(model := bars.model()), Settings().language
    return loaded.alphabet(language, ""), build_lexicon(model, loaded.unicharset, language, "lstm-")
