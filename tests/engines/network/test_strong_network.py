"""The second network of a model, which reads pixels as they come."""

import itertools
from dataclasses import replace

import fonts
import numpy as np
import pytest
from drawing import textless
from networks import BarCode
from PIL import Image

import ocrtool
from ocrtool.engines.ctc.character import ranked_characters
from ocrtool.engines.loading import build_engine
from ocrtool.engines.network.model import load_network_model
from ocrtool.engines.phrases import Phrase
from ocrtool.formats.crops import strong_model, with_strong_network
from ocrtool.formats.extras import COMPONENT, Section, format_sections
from ocrtool.formats.traineddata import TrainedData, format_traineddata, read_traineddata
from ocrtool.layout.ink.finder import find_ink_lines
from ocrtool.layout.textline import TextLine
from ocrtool.models import BUNDLED, load_models
from ocrtool.settings import LanguageSettings, PageMode, Settings
from ocrtool.train.render.randomness import Randomness


def test_the_section_holds_only_what_differs_and_can_be_taken_out():
    own, other = BarCode("ab").model(["ab"]), BarCode("ab").model(int8=True)
    both = TrainedData(with_strong_network(own, other.components))
    assert strong_model(own) is None
    assert {n: strong_model(both)[n] for n in own.components} == {
        **own.components,
        **other.components,
    }
    assert own["lstm-unicharset"] not in both[COMPONENT]
    assert with_strong_network(both, None) == own.components


def test_a_newer_section_asks_for_an_upgrade():
    model = TrainedData({COMPONENT: format_sections({"crops": Section(2, b"")})})
    with pytest.raises(ocrtool.ModelError, match="newer ocrtool"):
        strong_model(model)


def test_only_a_model_with_a_strong_network_reads_doubted_words_again_with_both():
    (model,) = load_models("eng", BUNDLED, {})
    lone = replace(model, data=TrainedData(with_strong_network(model.data, None)))
    assert not build_engine([lone]).rereaders
    (ink,) = find_ink_lines(fonts.draw_page("The old harbour"), PageMode.SINGLE_LINE, Settings())
    line, engine = TextLine.of(ink), build_engine([model])
    _, old, _ = engine.read([line])[0]
    phrase = Phrase(line, old.box.left - 4, old.box.right + 4)
    found = [(own.from_pixels, own.read([phrase])[0][0].text) for own in engine.rereaders]
    assert found == [(False, "old"), (True, "old")]


def alphabet(**language):
    """Its classes are the space, o, O, 0 and the blank."""
    return load_network_model(BarCode("oO0").model()).alphabet(LanguageSettings(**language), "")


def test_a_lone_characters_probability_is_that_of_all_paths_that_spell_it_alone():
    probabilities = np.random.default_rng(0).dirichlet(np.ones(5), 4)
    totals = np.zeros(5)
    for path in itertools.product(range(5), repeat=4):
        symbols = [label for label, _ in itertools.groupby(path) if label != 4]
        if len(symbols) < 2:
            totals[symbols or 4] += probabilities[range(4), path].prod()
    expected = dict(zip("oO0", 100 * totals[1:4] / totals.sum(), strict=True))
    ranked, nothing = ranked_characters([np.log(probabilities)], alphabet())
    assert dict(ranked) == pytest.approx(expected)
    assert nothing == pytest.approx(totals[4] / totals.sum())


def test_cases_pool_their_probabilities_and_a_whitelist_or_a_blank_has_the_last_word():
    views = [np.log([[1e-9, 0.25, 0.3, 0.4, 0.05]])]
    assert [c.text for c in ranked_characters(views, alphabet())[0]] == ["O", "o", "0"]
    assert [c.text for c in ranked_characters(views, alphabet(whitelist="0"))[0]] == ["0"]
    assert ranked_characters([np.log([[1e-9, 1e-3, 1e-3, 1e-3, 1]])], alphabet())[0] == []


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """Only its network for crops can read letters."""
    english = read_traineddata(BUNDLED / "eng.traineddata")
    components = (strong_model(english) or english).components
    path = tmp_path_factory.mktemp("crops") / "two.traineddata"
    path.write_bytes(format_traineddata(with_strong_network(BarCode("ab").model(), components)))
    return path


@pytest.mark.parametrize(
    ("ink", "paper"), [((255, 255, 255), (20, 30, 90)), ((230, 40, 40), (0, 150, 70))]
)
def test_a_word_reads_in_either_polarity_and_in_colours_of_equal_brightness(model, ink, paper):
    shade = fonts.draw_page("Harbour", fonts.SANS_BOLD, margin=6)[..., None] / 255
    image = (shade * paper + (1 - shade) * ink).astype(np.uint8)
    (word,) = ocrtool.recognize(image, lang=model, psm=8).words
    assert word.text == "Harbour"
    assert 0 <= word.box.left < 14 < image.shape[1] - 14 < word.box.right <= image.shape[1]


def test_a_character_comes_with_as_many_candidates_as_are_asked_for(model):
    image, variables = ~fonts.draw_page("R", margin=6), {"ocrtool_candidates": "9"}
    (word,) = ocrtool.recognize(image, lang=model, psm=10, variables=variables).words
    assert (word.text, len(word.glyphs[0].candidates)) == ("R", 9)


@pytest.mark.parametrize("letter", "abPRk")
def test_a_clear_character_is_kept_although_it_looks_like_none_of_the_whitelist(letter):
    digits = {"tessedit_char_whitelist": "0123456789"}
    page = ocrtool.recognize(fonts.draw_page(letter, margin=10), psm=10, variables=digits)
    assert page.text.strip().isdigit()


def test_the_borders_of_an_empty_cell_are_left_out_and_listed():
    cells = (np.uint8(textless.empty_cell(Randomness(seed))) for seed in range(30))
    pages = list(map(ocrtool.Reader(psm=10).read, cells))
    assert sum(bool(page.text.strip()) for page in pages) <= 1
    assert any(page.dropped for page in pages)


@pytest.mark.parametrize("character", "HNE")
def test_a_heavy_capital_may_be_cut_tight(character):
    ink = fonts.draw_line(character, fonts.SANS_BOLD, 28) < 128
    tight = ink[ink.any(axis=1)][:, ink.any(axis=0)]
    assert ocrtool.recognize(np.uint8(255 * ~tight), psm=10).text.strip() == character


@pytest.mark.parametrize("degrees", [-30, 30])
def test_a_word_may_lie_steeply_across_its_crop(degrees):
    image = Image.fromarray(fonts.draw_page("HARBOUR", fonts.SANS_BOLD, margin=6))
    turned = image.rotate(degrees, Image.BICUBIC, expand=True, fillcolor=255)
    shade = np.linspace(0.4, 1, turned.width)
    assert ocrtool.recognize(np.uint8(turned * shade), psm=8).text.strip() == "HARBOUR"
