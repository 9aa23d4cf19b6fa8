"""The commands of README.md and training/README.md, run as written in a copy of the checkout."""

import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import fonts
import pytest
from cli_support import OCRTOOL
from training_support import follow

import ocrtool

ROOT = Path(__file__).parents[1]
PACKAGE = Path(ocrtool.__file__).parent
README = (ROOT / "README.md").read_text("utf-8")
TRAINING = (ROOT / "training" / "README.md").read_text("utf-8")

# Stands in for tesstrain, which is not ours to copy: it prepares one line and a starter model.
# The steps from there on are in train/test_lstm_tools.py.
TESSTRAIN = """\
training:
\tcp $(GROUND_TRUTH_DIR)/0.* .
\tprintf 'WordStr 0 0 1300 126 0 #%s\\n' "$$(cat 0.gt.txt)" > 0.box
\ttesseract 0.png 0 --psm 13 lstm.train
\tunicharset_extractor --output_unicharset unicharset --norm_mode 2 0.gt.txt
\tcombine_lang_model --input_unicharset unicharset --script_dir . --output_dir . \\
\t  --lang $(MODEL_NAME)
"""

pytestmark = pytest.mark.needs("make")


@pytest.fixture(autouse=True)
def checkout(workplace, tmp_path, monkeypatch):
    """The examples and the make rules, with this ocrtool on the path and a font at home."""
    for folder in "examples", "training":
        ignored = shutil.ignore_patterns("build", "*.traineddata", "out.*")
        shutil.copytree(ROOT / folder, folder, ignore=ignored)
    shutil.copytree(PACKAGE / "train", "ocrtool/train", ignore=shutil.ignore_patterns("*.py*"))
    for folder in "bin", "my-fonts":
        Path(folder).mkdir()
    shutil.copy(fonts.SERIF, "my-fonts")
    Path("bin/ocrtool").write_text(f'#!/bin/sh\nexec {shlex.join(OCRTOOL)} "$@"\n')
    Path("bin/ocrtool").chmod(0o755)
    for name in [name for name in os.environ if name.startswith(("MAKE", "MFLAGS"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(PACKAGE.parent))
    monkeypatch.setenv("PYTHONSAFEPATH", "1")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PRINTINGS", "10_0")  # one size, to save time


def section(page, title):
    return page.split(f"\n## {title}\n")[1].split("\n## ")[0]


def make(*settings):
    return subprocess.run(["make", "-C", "training", *settings], capture_output=True, text=True)


def test_the_readmes_sessions(cli):
    Path("tesstrain").mkdir()
    Path("tesstrain/Makefile").write_text(TESSTRAIN)
    assert follow(README, cli) > 15
    assert Path("../tesstrain/0.lstmf").exists()
    assert Path("../tesstrain/quill/quill.traineddata").exists()
    assert Path("../examples/out.pdf").exists() and Path("../examples/out.hocr").exists()


def test_the_readmes_other_commands(cli):
    first, document, train = re.findall(r"(?:```sh\n.*\n|`)ocrtool ([^`\n]+)", README)
    truth = Path("examples/sample.gt.txt").read_text("utf-8")
    assert cli(*first.split()).out.splitlines()[0] == truth.splitlines()[0]
    # Its result is checked in output/test_markdown_html_csv.py.
    assert document == "recognize examples/document.png - md"
    os.chdir("training/examples/font")
    assert cli(*train.split()).status == 0 and Path("quill.traineddata").exists()


def test_a_model_from_a_folder_of_fonts(cli):
    os.chdir("training")
    follow(section(TRAINING, "From fonts"), cli)
    scores = cli("eval", "build/typeface/proof.tif", "-l", "typeface", "--json").out
    assert json.loads(scores)["error"] <= 1
    os.chdir("..")
    planned = make("MODEL=typeface", "FONTS=~/my-fonts", "PRINTINGS=10_0 12_1", "-n").stdout
    assert planned.count("--char_spacing") == 1 and "mftraining" in planned


def test_a_model_from_a_folder_of_scans(cli):
    os.chdir("training")
    titles = "From scanned pages", "Judging and using the model"
    assert follow("".join(section(TRAINING, title) for title in titles), cli) == 3
    assert Path("build/quill/report.html").exists()


def test_a_model_from_a_folder_of_lines(cli):
    pytest.importorskip("torch")
    os.chdir("training")
    follow(section(TRAINING, "From scanned lines").replace("MINUTES=1", "MINUTES=0.01"), cli)
    assert "keeper" in ocrtool.recognize("examples/font/test/0.png", "diary", psm=7).text


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ([], "set FONTS, SCANS or LINES"),
        (["LINES=gone"], "gone: no such file or folder"),
        (["SCANS=examples/font/scans", "TESTS=gone"], "gone: no such file or folder"),
        (["SCANS=../examples"], "document.png: has no transcript"),
        (["FONTS=examples"], "examples: holds no file with one of the suffixes ttf"),
        (["FONTS=../spaced"], "My Font.ttf: make cannot hold a name with white space"),
    ],
)
def test_the_makefile_names_a_mistake_before_it_trains(settings, cause):
    Path("spaced").mkdir()
    Path("spaced/My Font.ttf").touch()
    result = make(*settings)
    assert result.returncode and cause in result.stderr and not Path("training/build").exists()


def test_lines_are_evaluated_as_lines_and_the_drawn_page_as_a_block():
    sources = "-n", "FONTS=~/my-fonts", "LINES=examples/font/lines"
    assert "--psm 7" in make(*sources, "TESTS=examples/font/test").stdout
    assert "--psm 6" in make(*sources).stdout


def test_odd_file_names_stay_text():
    font = Path("my-fonts/A`>RAN`$(x);#.ttf").absolute()
    font.touch()
    result = make("FONTS=~/my-fonts", "OCRTOOL=echo", "-k")
    assert f"--font {font} " in result.stdout and not Path("training/RAN").exists()


def test_every_link_of_the_manual_leads_somewhere():
    def anchors(page):
        titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}

    broken = []
    for page in ROOT / "README.md", ROOT / "training" / "README.md", *ROOT.glob("docs/*.md"):
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
        for name, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", prose):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert not broken
