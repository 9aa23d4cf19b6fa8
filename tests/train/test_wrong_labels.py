"""Training learns nothing wrong in silence."""

from pathlib import Path

import fonts
import pytest
from training_support import TEXT, render, save_sheet

from ocrtool.formats.box import parse_box
from ocrtool.settings import Settings
from ocrtool.train.align.transcripts import Transcript, align
from ocrtool.train.network.scans import ScannedLine, read_scans
from ocrtool.train.samples.inputs import find_inputs
from ocrtool.train.samples.rival_labels import compare

FOX, DOG = "the quick brown fox jumps over", "a lazy dog and packs my box"


def save(name, shown, told):
    fonts.save_page(Path(f"{name}.png"), shown, fonts.SANS)
    Path(f"{name}.gt.txt").write_text(told, encoding="utf-8")


def scanned():
    found = find_inputs([Path()], as_lines=True)
    return [*found.skips, *(line for lines in read_scans(found, "eng") for line in lines)]


@pytest.mark.parametrize("word", ["the", "brown", "over"])
def test_ink_that_the_transcript_lacks_is_named_and_gets_no_box(cli, word):
    save("page", f"{DOG}\n{FOX}", f"{DOG}\n{FOX}")
    right = cli("makebox", "page.png", "-", "--text", "page.gt.txt").out.splitlines()
    Path("page.gt.txt").write_text(f"{DOG}\n\n{FOX.replace(word, '')}")
    result = cli("makebox", "page.png", "-", "--text", "page.gt.txt")
    assert "page.gt.txt:3: " in result.err and f"lacks {word!r}" in result.err
    start = "".join(line[0] for line in right).index(word)
    assert result.out.splitlines() == right[:start] + right[start + len(word) :]


def test_spare_ink_shows_without_any_model():
    first, *rest = TEXT.split("\n")
    words = first.split()
    told = "\n".join([" ".join(words[:1] + words[2:]), *rest])
    (alignment,) = align([Transcript(told).pair([render().gray], Settings())])
    assert [part.line for part in alignment.unplaced] == [1]
    assert {entry.line for entry in alignment.entries} == set(range(2, 2 + len(rest)))


@pytest.mark.parametrize("told", ["seven little owls sat upon", "семь сов сидят на ветке дуба"])
def test_the_transcript_of_another_image_is_refused(cli, told):
    save("line", FOX, told)
    result = cli("train", "m", "line.png")
    assert result.status == 1 and f"is not this image's text, which reads '{FOX}'" in result.err


def test_a_network_gets_only_the_lines_that_are_right(workplace):
    save("a", FOX, FOX.replace("fox", "f₹x"))
    save("b", FOX, DOG)
    save("c", FOX, FOX.replace("brown ", ""))
    save("d", FOX, FOX.replace("brown", "old brown"))
    save("e", f"{DOG}\n{FOX}", f"{DOG}\n{FOX.removesuffix('over')}")
    a, b, c, d, kept, e = scanned()
    assert isinstance(a, ScannedLine) and kept.text == DOG
    assert "not this image's" in b.cause and "lacks 'brown'" in c.cause and "has 'old'" in d.cause
    assert (e.line, "lacks 'over'" in e.cause) == (2, True)


def test_the_transcript_beats_a_stale_box_file_in_every_command(cli):
    save_sheet("line.png", "a lazy dog", fonts.SANS)
    Path("line.gt.txt").write_text("a lazy dog\n")
    assert [(Path(line.source).suffix, line.text) for line in scanned()] == [(".box", "a lazy dog")]
    Path("line.box").write_text(Path("line.box").read_text().replace("o ", "x "))
    warning = "line.box:9: 'x' differs from line.gt.txt, which has 'o'"
    trained = cli("train", "m", "line.png", "--engine", "template").out
    assert warning in trained and " o" in trained and " x" not in trained
    assert warning in cli("eval", "line.png", "-l", "m").err
    assert warning in cli("inspect", "line.box").out
    assert warning in cli("box.train", "line.png", "line").err
    assert " x " not in Path("line.tr").read_text()
    skip, *_, line = scanned()  # between them is the picture that inspect drew
    assert warning in str(skip) and line.text == "a lazy dog"


@pytest.mark.parametrize(
    ("labels", "told", "wrong"),
    [
        ("ﬁne", "fine", ""),
        ("fne", "fine", ""),
        ("םולש", "שלום", ""),
        ("secondfirst", "first second", ""),
        ("teh", "the", "h"),
        ("finer", "fine", "r"),
    ],
)
def test_what_counts_as_a_difference(labels, told, wrong):
    boxes = parse_box("".join(f"{c} {n} 0 {n + 1} 9\n" for n, c in enumerate(labels)), "a.box")
    assert "".join(entry.label for entry in compare(boxes, told).contradicted) == wrong


def test_inspect_shows_the_boxes_that_training_names(cli):
    Path("far").mkdir()
    save_sheet("a.png", "oooo xxxx", fonts.SANS)
    for name in ("b", "far/b"):
        save_sheet(f"{name}.png", "ox", fonts.SANS)
        boxes = Path(f"{name}.box")
        boxes.write_text(boxes.read_text().translate(str.maketrans("ox", "xo")))
    named = cli("inspect", "b.box").out.splitlines()
    assert named == ["b.box:1: 'x' looks like 'o'", "b.box:2: 'o' looks like 'x'"]
    report = cli("train", "m", "a.png", "b.png").out
    assert all(line in report for line in named)
    assert cli("inspect", "far/b.box", "--with", "a.png").out.count("looks like") == 2
