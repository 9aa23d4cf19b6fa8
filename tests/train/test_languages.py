"""Models made from a corpus and fonts: docs/languages.md, ambiguities, font lists and recipes."""

import shutil
import subprocess
import sys
from pathlib import Path

import fonts
import pytest
from training_support import EXAMPLES, follow

import ocrtool
from ocrtool.engines.classic.classifier import Classifier
from ocrtool.engines.classic.model import load_classic_model
from ocrtool.errors import InputError
from ocrtool.formats.traineddata import read_traineddata
from ocrtool.settings import Settings
from ocrtool.train.dictionaries import ENGLISH
from ocrtool.train.langdata.confusions import find_ambiguities
from ocrtool.train.langdata.derivation import Options, make_langdata
from ocrtool.train.render.fontlists import read_font_list
from ocrtool.train.render.fonts import find_font

ROOT = Path(__file__).parents[2]
RUSSIAN = """Мы живем в новом доме, около самого моста. Вечером тихо, и можно слышать, как шумит
река. Вчера брат принес свежую рыбу и хлеб. Это язык, где меню есть у всех."""
needs_make = pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")


def test_the_page_on_languages_takes_greek_from_corpus_to_model(cli):
    shutil.copytree(EXAMPLES / "greek", ".", dirs_exist_ok=True)
    Path("fonts").mkdir()
    for font in (fonts.SANS, fonts.SANS_BOLD):
        shutil.copy(font, "fonts")
    shutil.copy(fonts.SANS.with_name("Roboto-Medium.ttf"), "Other.ttf")
    assert follow((ROOT / "docs" / "languages.md").read_text("utf-8"), cli) >= 5
    parts = read_traineddata(Path("ell.traineddata")).components
    assert {"word-dawg", "freq-dawg", "punc-dawg", "number-dawg", "unicharambigs"} <= set(parts)


@pytest.fixture(scope="module")
def russian(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rus")
    (folder / "corpus.txt").write_text(RUSSIAN, "utf-8")
    make_langdata("rus", [folder / "corpus.txt"], folder, Options())
    return ocrtool.train_model("rus", fonts=fonts.SANS, langdata=folder, output_dir=folder).path


@pytest.mark.parametrize("text", ["самого моста", "в новом", "САМОГО МОСТА", "ЖИВЕМ", "живем"])
def test_a_cyrillic_line_of_one_height_is_read_in_its_own_case(russian, text):
    reader = ocrtool.Reader(russian, psm=7)
    assert reader.read(fonts.draw_line(text, fonts.SANS)).text.strip() == text


def test_english_and_russian_share_a_page_and_no_word(russian):
    text = "The morning train was late, и можно слышать\nкак шумит река near the old bridge today"
    reader = ocrtool.Reader(f"eng+{russian}", psm=6, oem=0)
    assert reader.read(fonts.draw_page(text, fonts.SANS)).text.strip() == text


def test_pairs_that_run_together_are_found_to_be_dangerous():
    classifier = Classifier(load_classic_model(read_traineddata(ENGLISH)), Settings())
    ngrams = {tuple(gram): 10 for gram in ["rn", "ok", "ty", *"mokrnty"]}
    faces = [find_font(str(font)) for font in (fonts.SANS, fonts.SERIF, fonts.SANS_BOLD)]
    spell = classifier.model.unicharset.decode
    rules = [(spell(r.wrong), spell(r.right)) for r in find_ambiguities(classifier, faces, ngrams)]
    assert rules[0] == ("m", "rn") and ("rn", "m") in rules
    assert not {"ok", "ty"} & {right for _, right in rules}


def test_training_a_language_says_what_is_lacking(cli):
    Path("xx").mkdir()
    Path("xx/xx.alphabet").write_text("א ב ג 1", "utf-8")
    train = ("train", "xx", "--langdata", "xx")
    assert "needs fonts" in cli(*train).err
    assert "lack most of the alphabet: א" in cli(*train, "--font", fonts.SERIF).err
    assert "from fonts alone" in cli(*train, "--font", fonts.SERIF, "--from", "tiny").err
    assert not Path("xx.traineddata").exists()


def test_a_font_list_takes_paths_patterns_and_packages(tmp_path):
    shutil.copy(fonts.SANS, tmp_path / "a [wght].ttf")
    shutil.copy(fonts.SANS_BOLD, tmp_path / "b.ttf")
    listing = tmp_path / "fonts.txt"
    listing.write_text(f"# mine\n\n*.ttf\r\nfonts-x  a [wght].ttf\n{fonts.SERIF}\n", "utf-16")
    names = ["Roboto", "Roboto Bold", "Roboto", "Source Serif Pro"]
    assert [face.name for face in read_font_list(listing)] == names
    for text, message in (
        ("fonts-z\tno.ttf\nb.ttf\nfonts-y  none-*.otf\n", "install fonts-y fonts-z$"),
        ("b.ttf\nno.ttf\n", "fonts.txt:2: no.ttf: no such font file"),
        ("fonts-x  b.ttf#3\n", "has no face 3"),
        ("# nothing\n", "names no font"),
    ):
        listing.write_text(text)
        with pytest.raises(InputError, match=message):
            read_font_list(listing)


def make(*arguments):
    options = [f"BIN={Path(sys.executable).parent}", "INSTALLED="]
    return subprocess.run(["make", *options, *arguments], cwd=ROOT, text=True, capture_output=True)


@needs_make
def test_a_recipe_names_all_its_missing_packages_before_any_work(tmp_path):
    (tmp_path / "fonts.txt").write_text("fonts-absent  Absent.ttf\n")
    result = make("deu", f"deu_FONTS={tmp_path}/fonts.txt", f"deu_NEEDS=words:{tmp_path}/absent")
    assert result.returncode and "apt-get install fonts-absent words\n" in result.stderr
    assert "ocrtool langdata" not in result.stdout


@needs_make
def test_every_folder_of_langdata_is_a_recipe():
    names = [path.parent.name for path in ROOT.glob("langdata/*/*.mk")]
    assert {"eng", "fra", "ita", "deu", "spa", "nld", "rus", "chi_sim", "hin"} <= set(names)
    planned = make("--dry-run", "--always-make", *(languages := set(names) - {"eng"}))
    assert planned.returncode == 0, planned.stderr
    assert planned.stdout.count("--langdata") == len(languages)
