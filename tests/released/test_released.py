"""What each release offered and wrote still works. `write.py` made the folders beside this file."""

import json
import runpy
import shutil
from itertools import product
from pathlib import Path

import fonts
import pytest
from PIL import Image, ImageOps

import ocrtool
from ocrtool.formats.crops import strong_model
from ocrtool.formats.traineddata import format_traineddata, read_traineddata

HERE = Path(__file__).parent
WRITER = runpy.run_path(str(HERE / "write.py"))

# Each kind of model: images that it reads, in which page mode, and bytes that mark the kind.
PROOFS = {
    "classic": (["digits"], [7], b"discriminant"),
    "committee": (["glyph"], [10], b"committee"),
    "crops": (["digits"], [6, 7], b"crops"),
    "network": (["digits"], [7], b"Lbx24"),
    "scale": (["small", "capital"], [10], b"scale"),
    "syllabic": (["han"], [7], b"syllable"),
    "template": (["digits"], [7], b"templates"),
}


@pytest.fixture(params=sorted(HERE.glob("[0-9]*")), ids=lambda path: path.name)
def release(request):
    return request.param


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
    "path", sorted(HERE.glob("*/*.traineddata")), ids=lambda p: f"{p.parent.name}-{p.stem}"
)
def test_its_models_read(path, cli):
    images, modes, mark = PROOFS[path.stem]
    assert any(mark in bytes(part) for part in read_traineddata(path).components.values())
    for image, psm in product(images, modes):
        page = ocrtool.recognize(path.with_name(f"{image}.png"), path, psm=psm)
        assert page.text == path.with_name(f"{image}.gt.txt").read_text("utf-8")
    assert cli("inspect", path).status == 0


def test_version_1_of_the_crops_section_holds_a_network_of_its_own(workplace):
    model = read_traineddata(HERE / "0.2.0" / "crops.traineddata")
    crops = strong_model(model).components
    assert crops["lstm"] != model.components["lstm"]
    Path("own.traineddata").write_bytes(
        format_traineddata({name: part for name, part in crops.items() if name.startswith("lstm")})
    )
    assert ocrtool.recognize(HERE / "0.2.0" / "digits.png", "own", psm=7).text == "4071 95 28360\n"


def test_version_1_of_the_scale_section_decides_the_case_of_a_letter():
    reader = ocrtool.Reader(HERE / "0.2.0" / "scale.traineddata", psm=10)
    for name, zoom, letter in ("small", 1.35, "O\n"), ("capital", 1 / 1.35, "o\n"):
        with Image.open(HERE / "0.2.0" / f"{name}.png") as image:
            assert reader.read(ImageOps.scale(image, zoom)).text == letter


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
