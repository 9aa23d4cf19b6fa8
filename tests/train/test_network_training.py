"""`ocrtool train --engine network`, from its input to what both programs read with the result."""

import json
import random
import re
import subprocess
import sys
from pathlib import Path

import fonts
import pytest

pytest.importorskip("torch")

import torch
from drawing.pen import Hand, Model
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from training_support import error_rate, save_sheet

import ocrtool
from ocrtool.formats.crops import strong_model
from ocrtool.formats.traineddata import read_traineddata
from ocrtool.models import BUNDLED
from ocrtool.train.network.checkpoint import Progress, read_checkpoint, write_checkpoint
from ocrtool.train.network.drawn import PrintedLines
from ocrtool.train.network.general import rehearsal
from ocrtool.train.render.fonts import find_font
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.text_sampler import TextSampler

SMALL = "[1,20,0,1 S2,2 Cp3,3,16 Mp2,1 S5,1 Cp1,3,48 Lbx24 O1c1]"
QUICK = ["--engine", "network", "--spec", SMALL, "--lines", "20"]
PROOF = "4071 95 28360 714\n86 2039 5517 604"
# A network of digits. Unlike one that a test trains, it is the same under every PyTorch.
RELEASED = Path(__file__).parents[1] / "released" / "0.2.0" / "network.traineddata"


def numbers(count, seed=0):
    chance = random.Random(seed)
    return " ".join(str(chance.randrange(10 ** chance.randint(1, 5))) for _ in range(count))


def save_line(name, text, truth=None, font=fonts.SANS, size=32):
    Path(name).parent.mkdir(exist_ok=True)
    Image.fromarray(fonts.draw_page(text, font, size, margin=8)).save(f"{name}.png")
    Path(f"{name}.gt.txt").write_text(text if truth is None else truth, encoding="utf-8")


def by_tesseract(image, model, psm):
    command = ["tesseract", image, "-", "--tessdata-dir", model.parent, "-l", model.stem]
    return subprocess.run([*command, "--psm", psm], check=True, capture_output=True).stdout.decode()


@pytest.fixture(scope="module")
def digits(tmp_path_factory):
    """The report on a network that was trained from nothing but a font."""
    torch.manual_seed(0)  # of the noise that convolutions pad with
    folder = tmp_path_factory.mktemp("digits")
    (folder / "text.txt").write_text(numbers(2000))
    fonts.save_page(folder / "proof.png", PROOF, fonts.SANS)
    return ocrtool.train_model(
        "digits", fonts=fonts.SANS, text=folder / "text.txt", engine="network", spec=SMALL,
        lines=5000, learning_rate=0.015, output_dir=folder,
    )  # fmt: skip


def test_a_network_learns_from_a_font(digits):
    assert digits.accuracy > 0.9 and set(digits.samples) == set("0123456789")
    page = ocrtool.recognize(digits.path.with_name("proof.png"), lang=str(digits.path), psm=6)
    assert error_rate(PROOF, page.text) < 0.04
    assert not digits.path.with_suffix(".checkpoint").exists()


@pytest.mark.tesseract
def test_tesseract_reads_with_it(digits):
    read = by_tesseract(digits.path.with_name("proof.png"), digits.path, "6")
    assert error_rate(PROOF, read) < 0.07


def test_reading_does_not_import_pytorch(digits):
    code = (
        "import ocrtool, sys; ocrtool.recognize(*sys.argv[1:]); assert 'torch' not in sys.modules"
    )
    proof = digits.path.with_name("proof.png")
    subprocess.run([sys.executable, "-c", code, proof, digits.path], check=True)


@pytest.mark.tesseract
def test_tuning_a_stock_model_adds_a_letter(cli):
    listing = subprocess.run(["tesseract", "--list-langs"], capture_output=True, text=True).stdout
    stock = Path(listing.split('"')[1], "rus.traineddata")
    words, chance = ["лес", "вода", "мир", "берег", "дом", "село", "луг"], random.Random(0)
    for number in range(20):
        line, place = " ".join(chance.sample(words, 2)), chance.randrange(8)
        save_line(f"lines/{number}", f"{line[:place]}Ω{line[place:]}", size=28 + number)
    result = cli("train", "old", "lines", "--engine", "network", "--from", stock, "--lines", "2200")
    assert "new characters: Ω (U+03A9)" in result.out and "before training" in result.out
    assert "New: Ω (U+03A9) read right" in result.out and "not learnt" not in result.out
    save_line("proof", "рекΩ стоит на Ωне")
    assert cli("recognize", "proof.png", "-", "-l", "old").out.strip() == "рекΩ стоит на Ωне"
    assert "Ω" in by_tesseract("proof.png", Path("old.traineddata"), "7")
    assert "lstm-word-dawg" in read_traineddata(Path("old.traineddata"))


def test_a_new_character_that_was_not_learnt_is_named(cli, digits):
    Path("text.txt").write_text(numbers(3000) + " ₹5")
    options = {"engine": "network", "base": digits.path, "lines": 16}
    report = ocrtool.train_model("x", fonts=fonts.SANS, text="text.txt", **options)
    right, tried = report.new_characters["₹"]
    assert right == 0 < tried and f"₹ (U+20B9) read right 0 of {tried} times; not" in str(report)


def test_faults_are_told_before_training(cli):
    for number in range(3):
        save_line(f"lines/good{number}", numbers(4, number))
    save_line("lines/empty", "12", " \n")
    save_line("lines/blank", " ", "123")
    save_line("lines/long", "12", numbers(40))
    save_line("lines/broken", "12")
    Path("lines/broken.png").write_bytes(b"\x89PNG\r\n\x1a\n")
    Path("lines/orphan.gt.txt").write_text("1")
    result = cli("train", "x", "lines", *QUICK)
    before = result.err.partition("training on the")[0]
    assert "3 scanned lines, 0 set aside, 5 skipped" in before
    for name in ("empty.gt.txt: holds no text", "blank.gt.txt:1", "long.gt.txt:1", "broken.png"):
        assert name in before and name in result.out
    assert "does not read well yet" in result.out


def test_a_wrong_transcript_is_named(workplace):
    for number in range(12):
        save_line(
            f"lines/{number:02}", numbers(4, number), "11 777 11 777 11" if number == 4 else None
        )
    save_line("lines/short", "4071", "2258")  # too short to be judged before training
    options = {"engine": "network", "base": RELEASED, "lines": 50}
    report = ocrtool.train_model("x", "lines", **options)
    assert [Path(suspect.source).name for suspect in report.suspects] == ["short.gt.txt"]
    assert [Path(skip.source).name for skip in report.skipped] == ["04.gt.txt"]


def test_pages_give_their_lines(cli):
    save_line("in/page", "the red hen ran on\nten hot oars do turn\nno one had a nest here")
    save_sheet("in/boxed.tif")
    assert "6 scanned lines, 0 set aside, 0 skipped" in cli("train", "x", "in", *QUICK).err


def test_a_text_gives_dictionaries_and_a_classic_base_stays(cli):
    chance = random.Random(0)
    words = ["".join(chance.choices("abcdef", k=5)) for _ in range(400)]
    Path("text.txt").write_bytes(("\r\n\r\n".join(words) + ", 1.5 汉").encode("utf-16"))
    result = cli("train", "x", "--font", fonts.SANS, "--text", "text.txt", *QUICK)
    assert "no font has 汉" in result.out
    graphs = {"lstm-word-dawg", "lstm-punc-dawg", "lstm-number-dawg"}
    assert graphs < set(read_traineddata(Path("x.traineddata")).components)
    save_line("in/a", "an no on")
    assert "has no network" in cli("train", "y", "in", "--from", "tiny", *QUICK).out
    old, new = (read_traineddata(Path(f"{name}.traineddata")) for name in ("tiny", "y"))
    assert "lstm" in new and all(new[name] == old[name] for name in old.components)


def test_tuning_on_codes_keeps_spaces_and_says_what_general_text_costs(cli):
    for number in range(10):
        save_line(
            f"in/{number}", f"KD{48213 + 977 * number}" if number % 2 else "XQZRT", font=fonts.SERIF
        )
    options = {"engine": "network", "base": "eng", "epochs": 20, "learning_rate": 0.003}
    report = ocrtool.train_model("x", "in", **options)
    before, after = report.general_errors
    assert 240 <= report.lines < 300 and after < before + 0.1 and "On general text" in str(report)
    save_line("proof", text := "Order 5821 was paid on 3 May.")
    assert ocrtool.recognize("proof.png", "x", psm=7).text.strip() == text
    assert "lstm-word-dawg" in read_traineddata(Path("x.traineddata"))


def test_codes_are_rehearsed_with_spaces_between_them():
    general = PrintedLines([find_font(str(fonts.SANS))], TextSampler("no on an"))
    source, rng = rehearsal(general, ["KD48", "MX90"] * 9), Randomness(0)
    texts = [sample.text for _ in range(60) if (sample := source.sample(20, rng))]
    assert any("KD48 MX90" in text for text in texts) and any("on an" in text for text in texts)
    assert rehearsal(general, ["KD48 MX90"]) is general


def test_a_dictionary_of_another_language_is_left_out(cli):
    save_line("in/a", "Die Fischer warten heute vergeblich darauf")
    result = cli("train", "x", "in", "--engine", "network", "--from", "eng", "--lines", "1")
    assert "of the transcripts' words; --words" in result.out
    assert "lstm-word-dawg" not in read_traineddata(Path("x.traineddata"))


def test_a_validation_set_says_when_to_stop_and_what_to_keep(cli):
    for number in range(4):
        save_line(f"in/{number}", numbers(2, number))
        save_line(f"in/tests/{number}", numbers(3, 9 + number))
    options = {"engine": "network", "base": RELEASED, "validation": "in/tests", "forget": True}
    report = ocrtool.train_model("x", "in", **options, target_error=50)
    assert report.lines < 150 and "reached the target" in str(report)
    assert report.tested == "4 lines set aside"
    report = ocrtool.train_model("x", "in", **options, patience=10, learning_rate=0.001)
    assert "stopped improving" in str(report) and report.lines < 1000
    measured = cli("eval", "in/tests", "-l", "x", "--psm", "7", "--json").out
    assert json.loads(measured)["error"] == pytest.approx(100 - 100 * report.accuracy, abs=0.01)
    for number in range(4):  # labels that unteach what it knows
        save_line(f"in/{number}", f"{number}59", "881")
    report = ocrtool.train_model("x", "in", **options, lines=600, learning_rate=0.03)
    assert "that is kept" in str(report) and report.lines < 600
    assert not list(Path().glob("*checkpoint"))


@pytest.mark.tesseract
def test_handwriting_tunes_the_strong_network_and_print_the_fast_one(workplace):
    hand = Hand([Model(find_font(str(fonts.SERIF_ITALIC)))], Randomness(0))
    for number, text in enumerate(["señor fiscal", "hasta mañana", "ſalve amigo"]):
        save_line(f"print/{number}", text.replace("ſ", "s"))
        save_line(f"hand/{number}", text)
        Image.fromarray(~hand.write(text.replace("ſ", "f")).coverage).save(f"hand/{number}.png")
    options = {"engine": "network", "base": "eng", "lines": 10, "forget": True}
    eng = read_traineddata(BUNDLED / "eng.traineddata")

    assert "Tesseract cannot" not in str(ocrtool.train_model("fast", "print", **options))
    fast = read_traineddata(Path("fast.traineddata"))
    assert not strong_model(fast) and fast["lstm"] != eng["lstm"]

    assert "Tesseract cannot" in str(ocrtool.train_model("strong", "hand", **options))
    strong = read_traineddata(Path("strong.traineddata"))
    assert strong["lstm"] == eng["lstm"] and "ſ" in strong_model(strong).text("lstm-unicharset")
    assert ocrtool.Reader("strong.traineddata").read("print/1.png").text.startswith("hasta ma")
    assert "hasta" in by_tesseract("print/1.png", Path("strong.traineddata").resolve(), "7")

    with pytest.raises(ocrtool.InputError, match="two networks"):
        ocrtool.train_model("x", "hand", **options | {"base": "fast.traineddata"}, tune="strong")


def test_auto_shows_the_engines_and_keeps_the_best(cli):
    Path("in").mkdir()
    for name in ("120", "345", "6789", "9021", "3456", "780", "112", "905"):
        fonts.save_page(f"in/{name}.png", name, fonts.SANS)
    result = cli("train", "x", "in", "--text-from-names", "--engine", "auto", *QUICK[2:])
    errors = dict(
        re.findall(r"^  (\w+) +([\d.]+)% error in 7 characters of 2 images", result.out, re.M)
    )
    assert float(errors["network"]) > 50 and errors["classic"] == errors["template"] == "0.00"
    assert "The classic engine is kept" in result.out and "from 27 samples" in result.out
    assert sorted(path.name for path in Path().glob("x*")) == ["x.traineddata"]


def test_an_interrupted_run_goes_on(cli):
    save_line("in/a", numbers(4))
    options, stages = {"engine": "network", "spec": SMALL, "lines": 200}, []

    def stop(stage, done, total):
        stages.append(stage)
        if stage.startswith("training") and done > total / 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ocrtool.train_model("x", "in", **options, progress=stop)
    assert "goes on from x.checkpoint" in stages[-1] and not Path("x.traineddata").exists()
    other = cli("train", "x", "in", "--engine", "network", "--lines", "1")
    assert other.status and "is of another network" in other.err
    resumed = cli("train", "x", "in", *QUICK[:-1], "200")
    assert int(resumed.err.partition("from line ")[2].split()[0]) > 100
    assert Path("x.traineddata").exists() and not Path("x.checkpoint").exists()


@given(st.integers(0, 700), st.binary(max_size=3), st.booleans())
def test_a_damaged_checkpoint_is_refused(tmp_path_factory, place, patch, cut):
    path = tmp_path_factory.getbasetemp() / "x.checkpoint"
    write_checkpoint(path, Progress("digest", 1, 2, 3, 4.0), [[1.0, 2.0]])
    data = path.read_bytes()
    path.write_bytes(data[:place] + patch + (b"" if cut else data[place + len(patch) :]))
    try:
        progress, (array,) = read_checkpoint(path, "digest", [(2,)])
    except ocrtool.InputError:
        return
    assert (progress, array.tolist()) == (Progress("digest", 1, 2, 3, 4.0), [1, 2])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--engine", "network"], "nothing to train on"),
        (["--font", fonts.SANS, "--minutes", "1"], "need --engine network"),
        (["--font", fonts.SANS, *QUICK, "--minutes", "nan"], "must be above 0"),
        (["--font", fonts.SANS, *QUICK, "--bootstrap", "tiny"], "leave out --bootstrap"),
        (["--font", fonts.SANS, *QUICK, "--text", "han.txt"], "no font can draw any word"),
        (["--text", "han.txt", *QUICK], "no font is named"),
    ],
)
def test_bad_arguments_get_one_line(cli, arguments, cause):
    Path("han.txt").write_text("汉字\n", encoding="utf-8")
    result = cli("train", "x", *arguments)
    assert result.status and cause in result.err and result.err.count("\n") == 1
