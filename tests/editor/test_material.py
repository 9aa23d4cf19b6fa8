"""What training is given of images whose work is unfinished."""

from pathlib import Path

import pytest
from cli_support import save
from training_support import save_sheet

import ocrtool
from ocrtool.editor.document import Edit
from ocrtool.editor.material import gather
from ocrtool.editor.model import Model
from ocrtool.editor.workspace import Workspace
from ocrtool.formats.review_rows import State
from ocrtool.train.network.scans import read_scans
from ocrtool.train.samples import gathering
from ocrtool.train.samples.inputs import find_inputs

pytestmark = pytest.mark.usefixtures("workplace")


def begin(kind, index, value=None):
    """Checks one row of a.png, and gives it and the images."""
    workspace = Workspace([Path("a.png")], Model("tiny", psm=6), Path())
    (image,) = workspace.images
    document = workspace.open_boxes(image) if kind == "boxes" else workspace.open_lines(image)[0]
    row = document.rows[index]
    document.apply([Edit(row.id, value or row.value, State.CHECKED)], 0)
    document.save()
    return row, workspace.images


def test_the_lines_of_an_unfinished_page_are_cut_out_where_they_were_seen():
    save("a.png", "an no\nno an\non on")
    begin("lines", 2, "пп пп")  # which is as like the first line as the last
    ((line,),) = read_scans(found := find_inputs([Path("a.png")]), "tiny")
    assert (line.source, line.number, line.text) == ("a.gt.txt", 1, "пп пп")
    assert ocrtool.recognize(line.crop, "tiny", psm=7).text.split() == ["on", "on"]
    (harvest,) = gathering.gather(found, (), None, "tiny", print)
    glyphs = [(cutout.label, cutout.entry.top < len(line.crop)) for cutout in harvest.cutouts]
    assert glyphs == [("п", True)] * 4


def test_eval_reads_only_the_finished_lines(cli):
    save("a.png", "an no\nno an\non on")
    begin("lines", 1)
    assert "Character error: 0.00% (0 errors in 5" in cli("eval", "a.png", "-l", "tiny").out


def test_a_transcript_that_is_finished_by_hand_counts_whole():
    save("a.png", "an no\nno an\non on")
    begin("lines", 1)
    Path("a.gt.txt").write_text("an no\nno an\non on\n")
    assert len(*read_scans(find_inputs([Path("a.png")]), "tiny")) == 3


def test_a_page_file_counts_if_it_has_text_whatever_its_name():
    for name, text in {"a": "an", "b": ""}.items():
        save(f"{name}.png", "an")
        Path(f"export {name}.xml").write_text(
            f'<PcGts><Page imageFilename="{name}.png"><TextRegion><TextLine><TextEquiv>'
            f"<Unicode>{text}</Unicode></TextEquiv></TextLine></TextRegion></Page></PcGts>"
        )
    material = gather(Workspace([Path()], Model("tiny"), Path()).images, True, Path("copies"))
    assert list(material.origins.values()) == [(0, Path("export a.xml"))]
    assert [path.with_suffix(".xml").exists() for path in material.inputs] == [True]


@pytest.mark.parametrize(("begun", "used"), [("boxes", "a.gt.txt"), ("lines", "a.box")])
def test_labels_that_were_just_begun_do_not_displace_finished_ones(begun, used):
    save_sheet("a.png", "an no\nno an")
    if begun == "boxes":
        Path("a.box").unlink()
        Path("a.gt.txt").write_text("an no\nno an\n")
    material = gather(begin(begun, 0)[1], False, Path("copies"))
    (picture,) = material.inputs
    assert {path.name for path in picture.parent.iterdir()} - {f"{used}.review"} == {"a.png", used}
    found = find_inputs([Path("a.png")])  # as on the command line
    assert begun == "boxes" or found.sheets == {Path("a.png"): Path(used)}
    assert f"since {used} has more" in material.notes[0]
