"""What each release offered and wrote still works. `write.py` made the folders beside this file."""

import json
import runpy
import shutil
from pathlib import Path

import fonts
import pytest

import ocrtool
from ocrtool.formats.traineddata import read_traineddata

HERE = Path(__file__).parent
WRITER = runpy.run_path(str(HERE / "write.py"))

pytestmark = pytest.mark.parametrize("release", sorted(HERE.glob("[0-9]*")), ids=lambda p: p.name)


def promised(release, part):
    return json.loads((release / "interface.json").read_text())[part]


def test_the_interface_has_only_grown(release):
    today = WRITER["public_interface"]()
    for command, options in promised(release, "options").items():
        assert set(options) <= set(today["options"][command]), command
    assert set(promised(release, "variables")) <= set(today["variables"])
    for name, then in promised(release, "names").items():
        now = today["names"][name]
        assert set(then.get("members", ())) <= set(now.get("members", ())), name
        old, new = then.get("parameters", []), now.get("parameters", [])
        positional = [parameter for parameter in old if parameter[1] != "KEYWORD_ONLY"]
        assert new[: len(positional)] == positional, name
        assert all(parameter in new for parameter in old), name
        assert all("_empty" not in added[2] for added in new if added not in old), name


@pytest.mark.parametrize(
    ("model", "image", "psm", "section"),
    [
        ("classic", "digits", 7, b"discriminant"),
        ("committee", "glyph", 10, b"committee"),
        ("template", "digits", 7, b"templates"),
        ("syllabic", "han", 7, b"syllable"),
        ("network", "digits", 7, b"Lbx24"),
    ],
)
def test_its_models_read(release, model, image, psm, section, cli):
    path = release / f"{model}.traineddata"
    assert any(section in bytes(part) for part in read_traineddata(path).components.values())
    page = ocrtool.recognize(release / f"{image}.png", path, psm=psm)
    assert page.text == (release / f"{image}.gt.txt").read_text("utf-8")
    assert cli("inspect", path).status == 0


def test_its_classic_model_can_be_extended(release, cli):
    Path("more.txt").write_text("E F\n")
    base = release / "classic.traineddata"
    assert cli("train", "x", "--font", fonts.SANS, "--text", "more.txt", "--from", base).status == 0
    fonts.save_page("proof.png", "F40E7", fonts.SANS, spacing=2)
    assert cli("recognize", "proof.png", "-", "-l", "x", "--psm", "7").out == "F40E7\n"


def test_its_checkpoint_is_resumed(release, cli):
    pytest.importorskip("torch")
    shutil.copy(release / "unfinished.checkpoint", ".")
    network = "--engine", "network", "--spec", WRITER["TINY_SPEC"], "--lines", "100"
    result = cli("train", "unfinished", release / "lines", *network)
    assert int(result.err.partition("from line ")[2].split()[0]) >= 60
    assert result.status == 0 and Path("unfinished.traineddata").exists()


def test_its_langdata_trains(release, cli):
    assert cli("train", "hen", "--langdata", release / "langdata", "--font", fonts.SANS).status == 0
    fonts.save_page("proof.png", "The red hen ran on", fonts.SANS)
    page = ocrtool.recognize("proof.png", "hen", psm=7)
    assert page.text == "The red hen ran on\n" and all(word.in_dictionary for word in page.words)


def test_its_journal_tells_outputs_from_inputs_and_its_json_keeps_its_keys(release, cli):
    shutil.copytree(release / "batch", "batch")
    shutil.move("batch/out", "out")
    model = release / "classic.traineddata"
    result = cli("batch", ".", "-o", "out", "-l", model, "-f", "txt,json,get.images")
    assert result.status == 0 and "1 read" in result.err
    kept = {
        json.loads(row)["output"] for row in Path("out/.ocrtool-batch").read_text().split("\n")[:-1]
    }
    assert {"a.txt", "a.json", "a.processed.tif", "batch/a.txt"} <= kept
    then, now = (json.loads(Path(name).read_text()) for name in ("out/a.json", "out/batch/a.json"))
    assert key_paths(then) <= key_paths(now)


def key_paths(value, path=()):
    if isinstance(value, dict):
        return {path}.union(*(key_paths(item, (*path, key)) for key, item in value.items()))
    items = value if isinstance(value, list) else ()
    return {path}.union(*(key_paths(item, path) for item in items))
