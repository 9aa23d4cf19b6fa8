"""Tesseract's tools for networks: each of our steps, judged by the real tools on its files."""

import os
import re
import subprocess
import sys
from pathlib import Path

import fonts
import numpy as np
import pytest
from PIL import Image

from ocrtool.cli import TRAINING_TOOLS
from ocrtool.formats.lstmf import parse_lstmf
from ocrtool.formats.recoder import parse_recoder
from ocrtool.formats.traineddata import read_traineddata
from ocrtool.formats.unicharset import parse_unicharset
from ocrtool.train.lstm_tools.checkpoints import class_origins, read_network
from ocrtool.train.lstm_tools.listed_lines import picture_of
from ocrtool.train.lstm_tools.starter import recoded
from ocrtool.train.network.spelling import Spelling
from ocrtool.train.text.unicharset import build_unicharset

TEXTS = ["the red hen", "Größe 12", "ran on 21", "no ten"]
TINY = "[1,12,0,1 Ct3,3,4 Mp3,2 Lfys4 Lfx6 Lrx6 O1c1]"
STARTER = "out/m/m.traineddata"
LISTS = ["--traineddata", STARTER, "--train_listfile", "list"]


def real(*command, **options):
    """What the real tool says."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
    done = subprocess.run(list(map(str, command)), env=environment, **streams, **options)
    assert done.returncode == 0, done.stdout
    return done.stdout


def stock(name):
    return Path(real("tesseract", "--list-langs").split('"')[1], f"{name}.traineddata")


def save_line(name, text):
    """With a box file as tesstrain writes it."""
    gray = fonts.draw_page(text, fonts.SANS, 32, margin=6)
    Image.fromarray(gray).save(f"{name}.png")
    boxes = (f"{label} 0 0 {gray.shape[1]} {len(gray)} 0\n" for label in text + "\t")
    Path(f"{name}.box").write_text("".join(boxes), encoding="utf-8")


def stored(path):
    lines = parse_lstmf(Path(path).read_bytes(), path)
    return [(line.text, picture_of(line, path).tolist()) for line in lines]


def names_in(folder):
    return {path.name for path in Path(folder).iterdir()}


def characters(path):
    return [unichar.text for unichar in parse_unicharset(Path(path).read_text("utf-8"), "in")][3:]


def network(path):
    return read_network(Path(path))[0]


def weights(path):
    return [m.weights for layer in network(path).root.walk() for m in layer.matrices]


@pytest.fixture
def prepared(cli, stand_in):
    """tesstrain's steps up to the starter model."""
    for number, text in enumerate(TEXTS):
        save_line(number, text)
        assert stand_in(f"{number}.png", str(number), "--psm", "13", "lstm.train").status == 0
    Path("list").write_text("".join(f"{number}.lstmf\n" for number in range(len(TEXTS))))
    Path("all-gt").write_text("\n".join(TEXTS), encoding="utf-8")
    cli("unicharset_extractor", "--output_unicharset", "u", "--norm_mode", "2", "all-gt")
    make_starter(cli)


def make_starter(cli, *flags):
    folders = "--script_dir", "none", "--output_dir", "out", "--words", "words"
    result = cli("combine_lang_model", "--input_unicharset", "u", "--lang", "m", *folders, *flags)
    assert result.status == 0, result.err


@pytest.fixture
def trainer(cli, prepared):
    pytest.importorskip("torch")

    def run(*flags, output="c/m"):
        result = cli("lstmtraining", *LISTS, "--model_output", output, *map(str, flags))
        assert result.status == 0, result.err
        return result.err

    return run


def stop(cli, checkpoint, *flags):
    files = "--continue_from", checkpoint, "--traineddata", STARTER
    result = cli(
        "lstmtraining", "--stop_training", *files, "--model_output", "m.traineddata", *flags
    )
    assert result.status == 0, result.err


@pytest.mark.tesseract
def test_line_files_hold_what_the_real_ones_do(cli):
    save_line("line", "Größe 12")
    Path("text").write_text("the red hen\nran on\n" * 2)
    size = "--ysize", "330", "--xsize", "600", "--margin", "50"
    cli("text2image", "--text", "text", "--outputbase", "pages", "--font", fonts.SANS, *size)
    for name, image, psm in (("line", "line.png", 13), ("pages", "pages.tif", 6)):
        assert cli("lstm.train", image, "ours").status == 0
        real("tesseract", image, name, "--psm", psm, "lstm.train")
        ours, theirs = (sorted(stored(f"{own}.lstmf")) for own in ("ours", name))
        assert [text for text, _ in ours] == [text.strip() for text, _ in theirs]
        assert name == "pages" or ours == theirs
    assert len(ours) == 4


def test_lstm_train_imports_no_numpy_for_a_plain_line(workplace):
    save_line("a", "an no")
    code = (
        "import sys; from ocrtool.cli import tesseract; "
        "assert not tesseract.run('a.png a -l none lstm.train'.split()); "
        "assert 'numpy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    assert stored("a.lstmf") == [("an no", np.asarray(Image.open("a.png")).tolist())]


def test_lstm_train_names_what_it_cannot_use(cli, stand_in):
    save_line("a", "an")
    good = Path("a.png").read_bytes()
    Path("a.png").write_bytes(good[:60] + b"x" + good[61:])
    result = stand_in("a.png", "a", "lstm.train")
    assert result.status == 1 and "a.png: " in result.err and not Path("a.lstmf").exists()
    Path("a.png").write_bytes(good)
    boxes = "WordStr 0 0 9 30 0 #שלום\r\nWordStr 900 0 990 9 0 #far\r\nWordStr 0 0 9 9 3 #late\r\n"
    Path("a.box").write_text(boxes, encoding="utf-16")
    result = cli("lstm.train", "a.png", "a", "--psm", "5")
    assert "a.box:2: 'far' is left out" in result.err and "has no page 3" in result.err
    ((text, picture),) = stored("a.lstmf")
    assert (text, np.shape(picture)) == ("שלום", (13, 34))


@pytest.mark.tesseract
@pytest.mark.parametrize("mode", "123")
def test_unicharsets_are_those_of_the_real_tools(cli, mode):
    Path("text").write_text("Größe ﬁn (kͤ) e\u0301 क्षत्रिय", encoding="utf-8")
    Path("more").write_text("Kg")
    for tool, name in ((cli, "ours"), (real, "theirs")):
        tool("unicharset_extractor", "--norm_mode", mode, "--output_unicharset", name, "text")
    ours, theirs = map(characters, ("ours", "theirs"))
    assert ours == theirs or (mode != "1" and set(theirs) ^ set(ours) == {"fi", "f", "i"})
    cli("unicharset_extractor", "more")
    assert cli("merge_unicharsets", "theirs", "unicharset", "merged").status == 0
    real("merge_unicharsets", "theirs", "unicharset", "theirs2")
    assert characters("merged") == characters("theirs2") == [*theirs, "K", "g"]


def test_properties_come_from_unicode_and_sizes_from_the_script(cli):
    Path("u").write_text("4\nNULL 0 NULL 0\na 0 NULL 0\nA 0 NULL 0\nש 0\n", encoding="utf-8")
    Path("Latin.unicharset").write_text("2\nNULL 0 NULL 0\na 3 60,66,180,200 Latin 1\n")
    cli("set_unicharset_properties", "-U", "u", "-O", "u", "-X", "x", "--script_dir=.")
    _, small, capital, hebrew = parse_unicharset(Path("u").read_text("utf-8"), "u")
    assert (small.kind, small.top, small.other_case, capital.kind) == (3, (180, 200), 2, 5)
    assert (hebrew.script, hebrew.direction) == ("Hebrew", 1) and Path("x").exists()


@pytest.mark.tesseract
@pytest.mark.parametrize("flags", [(), ("--pass_through_recoder", "--lang_is_rtl")])
def test_a_starter_is_that_of_the_real_tool(cli, flags):
    Path("text").write_text("kͤe שלום (1)", encoding="utf-8")
    Path("words").write_text("שלום\nkͤe\n", encoding="utf-8")
    Path("puncs").write_text(" \n( \n")
    Path("radical-stroke.txt").write_text("19968 1 0\n")
    cli("unicharset_extractor", "--output_unicharset", "u", "text")
    make_starter(cli, "--puncs", "puncs", *flags)
    lists = "--words", "words", "--puncs", "puncs", "--script_dir", ".", "--output_dir", "."
    real("combine_lang_model", "--input_unicharset", "u", "--lang", "m", *lists, *flags)
    ours, theirs = (read_traineddata(Path(name)) for name in (STARTER, "m/m.traineddata"))
    assert set(ours.components) == set(theirs.components)
    assert parse_recoder(ours["lstm-recoder"], "a") == parse_recoder(theirs["lstm-recoder"], "b")
    assert names_in("out/m") == names_in("m")
    for graph in ("lstm-word-dawg", "lstm-punc-dawg"):
        listed = []
        for model in (ours, theirs):
            Path("graph").write_bytes(model[graph])
            real("dawg2wordlist", "m/m.unicharset", "graph", "listed")
            listed.append(set(Path("listed").read_text("utf-8").split("\n")))
        assert listed[0] == listed[1]


def test_syllables_are_spelled_by_their_parts_and_keep_their_classes_in_tuning():
    def spelling(letters):
        unicharset = build_unicharset(letters, ())
        codes = recoded(unicharset, {"一": [1], "丁": [1, 2], "七": [1, 2]})
        return Spelling(unicharset, codes, codes[2][0])

    old, new = spelling("가각一丁七"), spelling("z七각丁")
    assert old.codes[3:] == ((1, 2, 3), (1, 2, 4), (5,), (5, 6), (5, 6, 7))
    origins = class_origins(new, old)
    assert [origins[label] for label in new.encode("z 각")] == [[], [0], [1], [2], [4]]
    assert origins[new.blank] == [old.blank]


def test_training_logs_keeps_and_goes_on_as_tesstrain_expects(cli, trainer):
    log = trainer("--net_spec", TINY, "--max_iterations", -40, "--eval_listfile", "list")
    steps = re.findall(
        r"^At iteration \d+/(\d+)/\d+, .* BCER train=[\d.]+%, BWER train=", log, re.M
    )
    assert steps == ["100", "160"] and "Finished!" in log
    assert re.search(r"\dAt iteration \d+, .*BCER eval=[\d.]+, BWER eval=", log)
    log = trainer("--net_spec", TINY, "--max_iterations", 170)
    assert "restored" in log and "/170/" in log and "/100/" not in log
    assert "At iteration" not in trainer("--net_spec", TINY, "--max_iterations", 170)
    assert "/200/" not in trainer("--net_spec", TINY, "--target_error_rate", 100, output="d")
    stop(cli, "c/m_checkpoint", "--convert_to_int=false")
    assert "int_mode=0, recoding=1, iteration=170" in cli("combine", "-l", "m.traineddata").out
    trainer("--continue_from", "m.traineddata", "--append_index", 3, "--net_spec", "[Lbx5 O1c1]",
            "--max_iterations", 1, output="top")  # fmt: skip
    kinds = [layer.kind.name for layer in network("top_checkpoint").root.children]
    assert kinds[3:] == ["XYTranspose", "ParBidiLSTM", "Softmax"]


@pytest.mark.tesseract
def test_each_trainer_goes_on_from_the_other(cli, trainer):
    Path("c").mkdir()
    real("lstmtraining", *LISTS, "--net_spec", TINY, "--model_output", "c/m", "--max_iterations", 8)
    theirs = weights("c/m_checkpoint")
    assert "restored" in trainer("--max_iterations", 24)
    ours = weights("c/m_checkpoint")
    assert all(0 < np.abs(a - b).max() < 0.1 for a, b in zip(ours, theirs, strict=True))
    stop(cli, "c/m_checkpoint")
    real("combine_tessdata", "-e", "m.traineddata", "m.lstm")
    flags = "--continue_from", "m.lstm", "--model_output", "c/r", "--max_iterations", 8
    assert "Continuing from" in real("lstmtraining", *LISTS, *flags)
    further = weights("c/r_checkpoint")
    assert all(0 < np.abs(a - b).max() < 0.1 for a, b in zip(ours, further, strict=True))


@pytest.mark.tesseract
def test_a_stock_int8_model_is_tuned_with_new_characters(cli, trainer):
    cli("combine_tessdata", "-u", stock("eng"), "eng/m")
    cli("merge_unicharsets", "eng/m.lstm-unicharset", "u", "u")
    make_starter(cli)
    flags = "--old_traineddata", stock("eng"), "--continue_from", "eng/m.lstm"
    log = trainer(*flags, "--learning_rate", 0.0001, "--max_iterations", 4)
    (kept,) = re.findall(r"best model:(c/m_[\d.]+_\d+_4\.checkpoint)", log)
    stop(cli, kept)
    for _ in ("float", "int8"):
        read = real("tesseract", "0.png", "-", "--tessdata-dir", ".", "-l", "m", "--psm", 13)
        assert read.strip() == TEXTS[0]
        flags = "--verbosity=0", "--model", "m.traineddata", "--eval_listfile", "list"
        ours, theirs = cli("lstmeval", *flags).err, real("lstmeval", *flags)
        errors = [float(re.search(r"BCER eval=([\d.]+), BWER", x)[1]) for x in (ours, theirs)]
        assert errors[0] > 0 and errors[0] == pytest.approx(errors[1], abs=4)
        assert cli("combine_tessdata", "-c", "m.traineddata").status == 0
    listing = cli("combine_tessdata", "-ld", "m.traineddata").out.splitlines()
    assert set(listing) <= set(real("combine_tessdata", "-ld", "m.traineddata").splitlines())
    assert "int_mode=1" in listing[0]
    wrong = cli("lstmtraining", *LISTS, "--continue_from", "eng/m.lstm")
    assert wrong.status == 1 and "--old_traineddata" in wrong.err


@pytest.mark.parametrize(
    ("listed", "flags", "cause"),
    [
        ("0.lstmf\n\ngone.lstmf", (), "list:3: gone.lstmf: no such file"),
        ("0.png", (), "0.png: is damaged, or is no .lstmf file"),
        ("\n", (), "names no .lstmf file"),
        ("0.lstmf", ("--net_spec", ""), "give --net_spec"),
        ("0.lstmf", ("--continue_from", "u"), "u: is no checkpoint"),
        ("0.lstmf", ("--traineddata", "tiny.traineddata"), "combine_lang_model makes"),
    ],
)
def test_bad_input_gets_one_line(cli, trainer, listed, flags, cause):
    Path("list").write_text(listed)
    result = cli("lstmtraining", *LISTS, "--net_spec", TINY, *flags)
    assert result.status == 1 and cause in result.err and result.err.count("\n") == 1


def test_a_list_reads_however_it_was_saved_and_names_what_cannot_be_spelled(cli, trainer):
    save_line("odd name", "the Ω")
    cli("lstm.train", "odd name.png", "sub/odd name")
    Path("list").write_text('0.lstmf \r\n\r\n"sub\\odd name.lstmf"\r\n', encoding="utf-16")
    log = trainer("--net_spec", TINY, "--max_iterations", 1)
    assert "the unicharset lacks Ω" in log and "skip ratio=50." in log


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are scripts")
def test_the_shim_writes_every_tool_or_none(cli):
    assert len(cli("shim", "bin", "--training").out.split()) == len(TRAINING_TOOLS) + 1
    assert all(cli(name, "--help").status == 0 for name in TRAINING_TOOLS)
    Path("text").write_text("ab")
    real("bin/unicharset_extractor", "-output_unicharset", "u", "text")
    assert characters("u") == ["a", "b"] and real("bin/lstmeval", "-v").startswith("5.")
    assert subprocess.run(["bin/lstmeval", "--none"], capture_output=True).returncode == 1
    Path("other").mkdir()
    Path("other/lstmeval").write_text("another program")
    assert cli("shim", "other", "--training").status and names_in("other") == {"lstmeval"}
