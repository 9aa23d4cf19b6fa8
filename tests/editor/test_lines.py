"""Which picture and which confidence each line of a transcript gets."""

import shutil
from itertools import pairwise
from pathlib import Path

import fonts
import pytest
from PIL import Image
from training_support import EXAMPLES, glyphs, save_sheet

from ocrtool.editor.document import Edit
from ocrtool.editor.lines import open_lines
from ocrtool.editor.model import Model
from ocrtool.formats.box import parse_box
from ocrtool.support.files import read_text

LINES = ["The first line is here", "and then a second one", "with the third at last", "Good night"]
MODEL = Model("eng")


@pytest.fixture
def page(tmp_path):
    return fonts.save_page(tmp_path / "page.png", "\n".join(LINES))


def rows_of(image, transcript=None, boxes=()):
    path = image.with_suffix(".gt.txt")
    if transcript is not None:
        path.write_text(transcript, "utf-8")
    return open_lines(path, image, MODEL, boxes)


def test_the_models_lines_are_written_only_when_saved(page):
    document, rows = rows_of(page)
    assert [row.value for row in rows] == LINES
    assert not document.path.exists()
    document.apply([Edit(rows[3].id, "Good day")], 0)
    document.save()
    assert document.path.read_text().splitlines() == [*LINES[:3], "Good day"]


def test_a_wrong_line_is_the_least_confident_and_a_missing_one_is_offered(page):
    _, rows = rows_of(page, f"{LINES[0]}\n\nwith the thirds at last\n{LINES[3]}\n")
    assert [row.reading for row in rows] == LINES
    assert [row.value for row in rows] == [LINES[0], None, "with the thirds at last", LINES[3]]
    assert rows[1].confidence < rows[2].confidence < min(rows[0].confidence, rows[3].confidence)


def test_a_paragraph_on_one_line_gets_a_picture_of_each_printed_line(page):
    _, (row,) = rows_of(page, " ".join(LINES))
    assert len(row.places) == len(LINES) and row.reading == row.value


def test_a_line_image_is_one_line_whatever_its_script(tmp_path):
    gray = fonts.draw_line("Ψάχνω τη ζωή", fonts.SANS)
    Image.fromarray(gray).save(tmp_path / "line.png")
    for transcript in (None, "Ψάχνω τη ζωή\n"):
        _, (row,) = rows_of(tmp_path / "line.png", transcript)
        assert row.places == [(0, 0, 0, gray.shape[1], gray.shape[0])]


def test_corrected_boxes_count_for_more_than_the_model(tmp_path):
    sheet = save_sheet(tmp_path / "a.png", "the red hen\nran on, ten", spacing=0)
    boxes = [e._replace(label=e.label.replace("e", "é")) for e in glyphs(sheet)]
    _, rows = rows_of(tmp_path / "a.png", boxes=boxes)
    assert [row.value for row in rows] == ["thé réd hén", "ran on, tén"]


def test_boxes_take_their_labels_from_a_transcript(page):
    boxes = parse_box(MODEL.make_boxes(page, "\n".join(LINES).replace("G", "Ǥ")), "")
    assert "".join(entry.label for entry in boxes.entries).endswith("lastǤoodnight")


def test_each_row_of_unknown_symbols_gets_its_own_picture(tmp_path):
    sheet = EXAMPLES / "symbols" / "sheet.png"
    _, rows = rows_of(Path(shutil.copy(sheet, tmp_path)), read_text(sheet.with_suffix(".gt.txt")))
    places = [place for row in rows for place in row.places]
    assert len(places) == len(rows) == 5
    assert all(upper.bottom > lower.top for upper, lower in pairwise(places))
