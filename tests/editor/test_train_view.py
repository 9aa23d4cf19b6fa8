"""The loop of correcting and training, in Chromium, more than once round."""

import re
from pathlib import Path

import pytest
from cli_support import save
from training_support import glyphs, read, save_sheet

from ocrtool.formats.box import format_box

from .driver import TEXT_FIELD

pytestmark = pytest.mark.needs("chromium")


def spoilt(entries):
    """With five wrong labels, and two boxes that each hold two glyphs."""
    entries = list(entries)
    for label, wrong in {"t": "x", "h": "n", "r": "o", "d": "a", "u": "e"}.items():
        index = [i for i, entry in enumerate(entries) if entry.label == label][2]
        entries[index] = entries[index]._replace(label=wrong)
    for pair in ("on", "es"):
        index = "".join(entry.label for entry in entries).rindex(pair)
        a, b = entries[index : index + 2]
        both = a._replace(label=pair, right=b.right, bottom=min(a.bottom, b.bottom))
        entries[index : index + 2] = [both._replace(top=max(a.top, b.top))]
    return entries


def train(editor):
    """Clicks Train, and waits for the run to end."""
    with editor.page.expect_response(
        lambda response: response.request.method == "POST" and response.url.endswith("/training")
    ):
        editor.page.click("#start")
    editor("#start").to_be_enabled()


def test_a_faulty_sheet_becomes_a_model_that_reads_its_proof(visit):
    text = "the red hen ran on\nten hot oars do turn\nno one had a nest here\nour sons use a hut\n"
    right = glyphs(save_sheet("a.png", text * 2))
    Path("a.box").write_text(format_box(spoilt(right)))
    editor = visit("a.png", view="train")
    page = editor.page
    train(editor)
    page.click("#suspects .finding:has-text('h') >> text=a.box")  # n, which looks like h
    editor("#label").to_have_value("n")
    editor.press("h", "Enter")

    for label in ("on", "es"):
        editor.view("classes").page.click(f"#class-list bdi:text-is('{label}')")
        editor.press("Enter")
        editor("#label").to_have_value(label)
        editor.press("Control+k")
    editor.view("classes").page.click("#class-list bdi:text-is('x')")  # the text has no x
    editor.press("Space", "t", "Enter")
    page.click("#class-list >> text=Doubtful")
    editor(".sample").to_have_count(3)
    editor.press("Control+a", "Control+Enter")
    mended = editor.boxes()
    assert [box[0] for box in mended] == [entry.label for entry in right]
    for box, entry in zip(mended, right, strict=True):
        assert box[1:] == pytest.approx(entry[1:6], abs=2)

    train(editor.view("train"))
    editor("#suspects").to_contain_text("None")
    editor(".figure.good #accuracy").to_have_text("100.0%")
    assert float(page.text_content("#before")[:-1]) < 50  # tiny knows three letters
    proof = "three stout hounds sat under the north shed"
    assert read("mine.traineddata", proof) == proof


def test_a_model_that_proposes_renews_the_readings_and_can_be_trained_on(visit):
    save_sheet("a.png", "the hen\nthe ten")
    save_sheet("b.png", "then")
    Path("b.box").unlink()
    Path("b.gt.txt").write_text("then\n")
    editor = visit(".", view="lines")
    old_reading = editor.page.text_content(".line:has-text('b.png') bdi")  # tiny has no t, h or e
    train(editor.view("train"))
    editor.page.click("text=Let it propose")
    editor("text=It now proposes").to_be_visible()
    editor.view("lines")(f".line:has-text('b.png') {TEXT_FIELD[6:]}").to_have_value("then")
    editor(".line:has-text('b.png')").not_to_contain_text(f"The model reads: {old_reading}")

    editor.view("train").page.select_option("[name=base]", "mine.traineddata")
    train(editor)
    editor("#stage-name").to_be_empty()
    editor("text=Let it propose").to_be_enabled()

    editor.page.fill("[name=model]", "a/b")
    train(editor)
    editor("#stage-name").to_contain_text("cannot name a model")
    editor("#report").to_contain_text("mine.traineddata")


def test_no_model_is_replaced_or_hidden_unasked(visit):
    save_sheet("a.png", "an")
    editor = visit("a.png", view="train")
    editor.page.route("**/training?brief", lambda route: None)  # so Stop stays, however late
    editor.page.click("#start")
    editor.page.click("#stop")
    editor("#start").to_be_enabled()
    editor.page.unroute_all()
    Path("mine.traineddata").write_text("another's")
    for name, objection in {"mine": "would be replaced", "eng": "would hide"}.items():
        editor.page.fill("[name=model]", name)
        train(editor)
        assert Path("mine.traineddata").read_text() == "another's"
        editor("#objections").to_contain_text(objection)
    assert not Path("eng.traineddata").exists()


def test_the_form_outlasts_a_reload(visit):
    save_sheet("a.png", "an")
    editor = visit("a.png", view="train")
    editor.page.fill("[name=model]", "diary")
    editor.page.select_option("[name=engine]", "template")
    editor.reload()("[name=model]").to_have_value("diary")
    editor("[name=engine]").to_have_value("template")


def test_back_returns_to_the_view_before(visit):
    save_sheet("a.png", "an")
    editor = visit("a.png", view="train").view("boxes")
    editor.page.go_back()
    editor("#train").to_be_visible()


def test_a_stopped_network_takes_a_new_letter_and_tells_that_it_has_not_learnt_it(visit):
    pytest.importorskip("torch")
    for name, text in {"a": "an no on", "b": "no an on"}.items():
        save(f"{name}.png", text)
        Path(f"{name}.gt.txt").write_text(text + "\n")
    editor = visit("a.png", "b.png", view="train", lang="eng", psm=7)
    editor.page.click("#start")
    editor("#stage-name").to_contain_text(re.compile("training on the|lines: error"))
    editor.page.click("#stop")  # by now there is a checkpoint
    editor("#start").to_be_enabled()
    editor.view("lines").page.fill(f".line:has-text('a.png') {TEXT_FIELD[6:]}", "an no ѣn")

    minutes = editor.view("train").page.locator("[name=minutes]")
    minutes.evaluate("(field) => (field.min = 0)")
    minutes.fill("0.00001")  # one step, in which nothing can be learnt
    train(editor)
    editor("#stage-name").to_be_empty()
    editor("#not-learnt").to_contain_text("ѣ read right 0 of")
    editor("#before").to_contain_text("%")
    editor(".figure.good").to_have_count(0)
    assert not Path(".ocrtool-training").exists()
