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
from ocrtool.formats.review_rows import State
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
    document, readings, _ = open_lines(path, image, MODEL, boxes)
    return document, document.rows, [readings[row.id] for row in document.rows]


def test_only_accepted_lines_are_written_and_trained_on(page):
    from ocrtool.train.network.scans import read_scans
    from ocrtool.train.samples.inputs import find_inputs

    document, rows, _ = rows_of(page)
    assert [row.value for row in rows] == LINES
    document.apply([Edit(rows[n].id, LINES[n], State.CHECKED) for n in (3, 1)], 0)
    document.save()
    assert document.path.read_text().splitlines() == [LINES[1], LINES[3]]
    (scanned,) = read_scans(find_inputs([page]), "eng")
    assert [line.text for line in scanned] == [LINES[1], LINES[3]]
    assert [row.state.is_label for row in rows_of(page)[1]] == [False, True, False, True]


def test_a_wrong_line_is_the_least_confident_and_a_missing_one_is_offered(page):
    _, rows, readings = rows_of(page, f"{LINES[0]}\n\nwith the thirds at last\n{LINES[3]}\n")
    assert [reading.text for reading in readings] == LINES
    assert [row.state == State.PROPOSED for row in rows] == [False, True, False, False]
    confidences = [own.confidence_in(row.value) for row, own in zip(rows, readings, strict=True)]
    assert min(confidences) == confidences[2]


def test_a_paragraph_on_one_line_gets_a_picture_of_each_printed_line(page):
    _, (row,), (reading,) = rows_of(page, " ".join(LINES))
    assert len(row.places) == len(LINES) and reading.text == row.value


def test_a_line_that_was_typed_keeps_its_picture_whatever_it_says(page):
    document, before, _ = rows_of(page)
    document.apply([Edit(before[2].id, "سطر لا يعرفه النموذج", State.CHECKED)], 0)
    document.save()
    _, after, _ = rows_of(page)
    assert [row.places for row in after] == [row.places for row in before]
    assert after[2].state == State.CHECKED


def test_a_speck_does_not_upset_the_order_of_lines_that_no_model_reads(page, monkeypatch):
    with Image.open(page) as picture:
        picture.paste(picture.crop((40, 45, 70, 85)).resize((12, 16)), (picture.width - 20, 5))
        picture.save(page)
    monkeypatch.setattr(Model, "place", lambda *_: [])
    _, rows, readings = rows_of(page, "سطر\n" * 4)
    assert [
        own.text for row, own in zip(rows, readings, strict=True) if row.state.is_label
    ] == LINES


def test_text_that_is_not_found_is_not_proposed_a_second_time(page, monkeypatch):
    monkeypatch.setattr(Model, "place", lambda *_: [])
    _, rows, _ = rows_of(page, "سطر\n" * 3)
    assert [row[1:] for row in rows] == [("سطر", State.SAVED, ())] * 3


@pytest.mark.parametrize("is_found", [True, False])
def test_each_line_that_runs_leftwards_is_shown_once(page, monkeypatch, is_found):
    """Its glyphs come from right to left with a low one among them, or are not found at all."""
    glyphs = MODEL.place(page, "\n".join(LINES))
    glyphs = [g._replace(top=g.bottom + 4) if n % 7 == 3 else g for n, g in enumerate(glyphs)]
    glyphs = sorted(glyphs, key=lambda glyph: (glyph.line, -glyph.left))[: None if is_found else 9]
    monkeypatch.setattr(Model, "place", lambda *_: glyphs)
    _, rows, readings = rows_of(page, "سطر\n" * 4)
    assert [len(row.places) for row in rows] == [1] * 4
    assert [reading.text for reading in readings] == LINES


def test_a_line_image_is_one_line_whatever_its_script(tmp_path):
    gray = fonts.draw_line("Ψάχνω τη ζωή", fonts.SANS)
    Image.fromarray(gray).save(tmp_path / "line.png")
    for transcript in (None, "Ψάχνω τη ζωή\n"):
        _, (row,), _ = rows_of(tmp_path / "line.png", transcript)
        assert row.places == ((0, 0, 0, gray.shape[1], gray.shape[0]),)


def test_corrected_boxes_count_for_more_than_the_model(tmp_path):
    sheet = save_sheet(tmp_path / "a.png", "the red hen\nran on, ten", spacing=0)
    boxes = [e._replace(label=e.label.replace("e", "é")) for e in glyphs(sheet)]
    _, rows, _ = rows_of(tmp_path / "a.png", boxes=boxes)
    assert [row.value for row in rows] == ["thé réd hén", "ran on, tén"]


def test_boxes_take_their_labels_from_a_transcript(page):
    boxes = MODEL.make_boxes(page, "\n".join(LINES).replace("G", "Ǥ"))
    assert "".join(entry.label for entry in boxes).endswith("lastǤoodnight")


def test_each_row_of_unknown_symbols_gets_its_own_picture(tmp_path):
    sheet = EXAMPLES / "symbols" / "sheet.png"
    _, rows, _ = rows_of(
        Path(shutil.copy(sheet, tmp_path)), read_text(sheet.with_suffix(".gt.txt"))
    )
    places = [place for row in rows for place in row.places]
    assert len(places) == len(rows) == 5
    assert all(upper.bottom > lower.top for upper, lower in pairwise(places))
