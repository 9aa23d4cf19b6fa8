"""What training is given of images whose work is unfinished."""

from pathlib import Path

import pytest
from cli_support import save
from PIL import Image
from training_support import save_sheet

from ocrtool.editor.document import Edit
from ocrtool.editor.material import gather
from ocrtool.editor.model import Model
from ocrtool.editor.workspace import Workspace
from ocrtool.formats.review_rows import State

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
    save("a.png", "an\nno an on no\non")
    row, images = begin("lines", 1, "سطر")
    material = gather(images, True, Path("copies"))
    (picture,), (place,) = material.inputs, row.places
    assert Image.open(picture).size == pytest.approx(
        (place.right - place.left, place.height), abs=12
    )
    assert picture.with_suffix(".gt.txt").read_text("utf-8") == "سطر\n"
    assert list(material.origins.values()) == [(0, Path("a.gt.txt"), 1)]


def test_a_page_file_counts_if_it_has_text_whatever_its_name():
    for name, text in {"a": "an", "b": ""}.items():
        save(f"{name}.png", "an")
        Path(f"export {name}.xml").write_text(
            f'<PcGts><Page imageFilename="{name}.png"><TextRegion><TextLine><TextEquiv>'
            f"<Unicode>{text}</Unicode></TextEquiv></TextLine></TextRegion></Page></PcGts>"
        )
    material = gather(Workspace([Path()], Model("tiny"), Path()).images, True, Path("copies"))
    assert list(material.origins.values()) == [(0, Path("export a.xml"), 0)]
    assert [path.with_suffix(".xml").exists() for path in material.inputs] == [True]


@pytest.mark.parametrize(("begun", "used"), [("boxes", "a.gt.txt"), ("lines", "a.box")])
def test_labels_that_were_just_begun_do_not_displace_finished_ones(begun, used):
    save_sheet("a.png", "an no\nno an")
    if begun == "boxes":
        Path("a.box").unlink()
        Path("a.gt.txt").write_text("an no\nno an\n")
    material = gather(begin(begun, 0)[1], False, Path("copies"))
    (picture,) = material.inputs
    assert {path.name for path in picture.parent.iterdir()} == {"a.png", used}
    assert f"since {used} has more" in material.notes[0]
