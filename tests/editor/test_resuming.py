"""In Chromium: proposals stay out of the labels, and work survives a reload or a stopped server."""

from pathlib import Path

import pytest
from cli_support import save, save_pages
from training_support import save_sheet

from ocrtool.editor.model import Model
from ocrtool.formats.box import BoxEntry

from .driver import TEXT_FIELD, Editor

pytestmark = pytest.mark.needs("chromium")


def lines_in_order(visit, *paths):
    editor = visit(*paths, view="lines")
    editor.page.select_option("#line-order", "reading")
    editor.page.locator(TEXT_FIELD).first.click()
    editor.press("End")
    return editor


def texts(editor):
    return editor.page.eval_on_selector_all(TEXT_FIELD, "fields => fields.map((f) => f.value)")


def files():
    return sorted(path.name for path in Path().glob("a.*"))


def test_a_stray_key_saves_one_box_and_its_undo_none(visit):
    save("a.png", "an no")
    editor = visit("a.png")
    editor.press("x")
    assert editor.labels() == ["x"]
    editor.press("Control+z", "Control+s")
    assert editor.labels() is None and files() == ["a.png"]


def test_a_stray_key_saves_one_line_and_taking_it_back_none(visit):
    save("a.png", "an no\non on")
    editor = lines_in_order(visit, "a.png")
    first, _ = texts(editor)
    editor.press("x")
    assert editor.lines() == [first + "x"]
    editor.press("Backspace")
    assert editor.lines() is None and files() == ["a.png"]


def test_accept_all_can_be_undone(visit):
    save("a.png", "an no\non on")
    editor = lines_in_order(visit, "a.png")
    editor.page.click("#accept-lines")
    editor("#undo").to_be_enabled()
    assert editor.lines() == texts(editor)
    editor.press("Control+z")
    assert editor.lines() is None
    editor.view("boxes").page.click("[data-command=acceptAll]")
    assert len(editor.boxes()) == 8
    editor.page.click("#undo")
    assert editor.boxes() is None and files() == ["a.png"]


def test_a_class_holds_no_proposals_unless_they_are_asked_for(visit):
    save("a.png", "an no")
    save_sheet("b.png", "no")
    editor = visit(".")
    editor.view("classes").page.click("#class-list bdi:text-is('n')")
    editor.press("Control+a", "x", "Enter")
    assert editor.labels("b.box") == ["x", "o"] and editor.labels() is None
    editor.page.select_option("#class-filter", "proposals")
    editor(".sample[data-state=proposed]").to_have_count(2)
    editor.press("Space", "Enter")
    assert editor.labels() == ["n"]


def test_checked_boxes_and_the_place_outlast_a_reload(visit):
    save("0.png", "on")
    save_pages("a.tif", ["on", "an no"])
    editor = visit(".")
    editor.press("PageDown", "PageDown")
    editor("#page-number").to_have_text("Page 2 of 2")
    editor.ready().press("Enter", "x", "ArrowRight", "Delete", "Control+-", "Alt+ArrowLeft")
    place = editor.on_screen(0, 0)
    editor.reload()("#page-number").to_have_text("Page 2 of 2")
    editor("#box-count").to_have_text("2 of 5 boxes checked, 3 only proposed")
    editor("#images [aria-current=true]").to_have_text("a.tif2/5")
    assert editor.on_screen(0, 0) == place
    editor.press("y")
    assert editor.labels() == ["a", "x", "y"]


def test_checked_lines_come_last_after_a_reload_and_can_be_filtered(visit):
    for name in "abc":
        save(f"{name}.png", "an no")
    editor = visit(".", view="lines")
    editor.page.fill(f".line:has-text('a.png') {TEXT_FIELD[6:]}", "corrected")
    editor.press("ArrowDown", "ArrowDown")
    editor.reload()(".line >> nth=-1").to_contain_text("a.png")
    editor(".line:focus-within").to_contain_text("c.png")
    editor("#line-count").to_have_text("1 of 3 lines checked, 2 only proposed")
    editor.page.select_option("#line-state", "checked")
    assert texts(editor.reload()) == ["corrected"]


def test_a_line_that_is_not_text_stays_out(visit):
    save("a.png", "an no\non on\nno an")
    editor = lines_in_order(visit, "a.png")
    first, _, last = texts(editor)
    editor.press("Enter", "Control+a", "Backspace", "Enter", "Enter")
    editor.reload().page.locator(TEXT_FIELD).first.click()
    editor.press("Enter", "Enter", "Enter")
    assert editor.lines() == [first, last]
    editor("#line-count").to_have_text("2 of 2 lines checked, 1 not text")
    editor.page.click("text=It is text")
    editor.press("Enter", "Control+k")
    assert editor.lines() == [first, "on on"]


def test_the_palette_offers_the_transcripts_letters_and_any_by_its_code(visit):
    save_sheet("a.png", "an")
    save("b.png", "no")
    Path("b.gt.txt").write_text("свѣтъ\n", "utf-8")
    editor = visit(".")
    editor.page.click("#show-letters")
    editor.page.click("#letters >> text=ѣ")
    editor.press("Enter", "Control+u")
    for query, label in ("U+017F", "ſ"), ("combining macron", "ſ\u0304"):
        editor.page.fill("#letter-query", query)
        editor.press("Enter")
        editor("#label").to_have_value(label)
    assert editor.labels() == ["ѣ", "ſ\u0304"]
    editor.view("lines").page.click(f".line:has-text('b.png') {TEXT_FIELD[6:]}")
    editor.page.click("#letters >> text=ſ")
    assert editor.lines("b.gt.txt") == ["свѣтъſ"]


def downloaded(editor):
    with editor.page.expect_download() as download:
        editor.page.click("text=Download my version")
    return download.value.path().read_text("utf-8")


def test_edits_outlast_the_server(visit, serve):
    save_sheet("a.png", "an no")
    save("b.png", "an no\non on")
    before = Path("a.box").read_text()
    editor = lines_in_order(visit, ".")
    editor.view("boxes").server.stop()
    editor.press("x", "ArrowRight", "Delete", "Insert", "y")
    editor("#saving").to_have_text("Not saved")
    version = downloaded(editor)
    assert version.startswith("x" + before.splitlines()[0][1:]) and "\ny " in version
    editor(".notice:has-text('a.box')").to_contain_text(f"--port {editor.server.port}")
    editor.view("lines").page.locator(TEXT_FIELD).last.click()
    editor.page.fill("textarea:focus", "later")
    editor(".notice:has-text('b.gt.txt')").to_be_visible()

    again = Editor(editor.page, serve(".", port=editor.server.port))
    again.page.goto(again.server.address)
    again("text=Save them now").to_have_count(2)
    assert Path("a.box").read_text() == before
    for name, shown in ("a.box", "#box-count"), ("b.gt.txt", "#line-count"):
        again.page.click(f".notice:has-text('{name}') >> text=Save them now")
        again(shown).not_to_contain_text("0 of")
        again(shown).to_contain_text("checked")
    assert again.lines("b.gt.txt") == ["later"] and Path("a.box").read_text() == version
    again.reload()(".notice").to_have_count(0)


def test_closing_the_page_loses_nothing(visit):
    save_sheet("a.png", "an")
    editor = visit("a.png")
    with editor.server.holding("documents/"):
        editor.page.keyboard.type("xyz")
        editor.page.goto("about:blank")
    for _ in range(3000):
        if Path("a.box").read_text().startswith("xyz "):
            break
        editor.page.wait_for_timeout(30)
    editor.page.goto(editor.server.address)
    editor("#label").to_have_value("xyz")
    editor(".notice").to_have_count(0)


def test_a_changed_file_is_not_overwritten_and_the_edits_can_be_redone(visit):
    save("a.png", "an")
    path = Path("a.box")
    path.write_text("a 12 20 36 48 0\nn 38 20 60 48 0\n")
    editor = visit("a.png")
    path.write_text("a 12 20 36 48 0\nq 38 20 60 48 0\n")
    editor.press("x", "Enter", "y")
    editor(".notice").to_contain_text("a.box: was changed by another program")
    editor.page.click("text=Redo them")
    editor(".notice").to_contain_text("1 edit to a.box cannot be made")
    assert editor.labels() == ["x", "q"]

    path.write_text("b 12 20 36 48 0\n")
    editor.press("z")
    assert downloaded(editor) == "z 12 20 36 48 0\nq 38 20 60 48 0\n"
    editor.page.click("text=Drop them and load")
    editor("#label").to_have_value("b")
    assert editor.labels() == ["b"]


def test_lines_edits_the_text_of_a_page_file(visit):
    save("a.png", "an no")
    xml = """<PcGts><Page imageFilename="a.png"><TextRegion id='r'> <!-- as it is -->
      <TextLine id="l"><Coords points="5,15 130,15 130,65 5,65"/>
      <TextEquiv><Unicode>an on</Unicode></TextEquiv></TextLine></TextRegion></Page></PcGts>"""
    Path("a.xml").write_text(xml)
    editor = visit("a.png", view="lines")
    editor(TEXT_FIELD).to_have_value("an on")
    editor.page.fill(TEXT_FIELD, "an <no>")
    editor.reload()("#line-count").to_have_text("1 of 1 line checked")
    assert Path("a.xml").read_text() == xml.replace("an on", "an &lt;no&gt;")
    assert files() == ["a.png", "a.xml", "a.xml.review"]


def test_each_line_of_an_arabic_page_is_shown_once_after_a_reload(visit, monkeypatch):
    """The page stands in for an Arabic one, whose glyphs are found from the right, marks too."""
    save("a.png", "an no an\nno an on")
    glyphs = []
    for number, bottom in (1, 80), (2, 21):
        for left in range(160, 10, -25):
            mark = 22 * (left == 85)
            glyphs.append(
                BoxEntry("س", left, bottom + mark, left + 20, bottom + mark + 8, 0, number)
            )
    monkeypatch.setattr(Model, "place", lambda *_: glyphs)
    Path("a.gt.txt").write_text("كتب الولد\nثم خرج\n", "utf-8")
    editor = lines_in_order(visit, "a.png")
    editor.press("Enter")
    assert sorted(texts(editor.reload()), reverse=True) == ["كتب الولد", "ثم خرج"]
    assert editor.page.locator(".line img").count() == 2


def test_long_lines_wrap(visit):
    text = " ".join(["an no on"] * 18)
    save("a.png", text)
    Path("a.gt.txt").write_text(text + "\n")
    editor = visit("a.png", view="lines")
    fits = "e => e.scrollWidth <= e.clientWidth && e.scrollHeight <= e.clientHeight"
    editor(TEXT_FIELD).to_have_value(text)
    assert editor.page.eval_on_selector(TEXT_FIELD, fits)
    assert editor.page.locator(".line img").count() > 1


def test_find_knows_file_names_and_ignores_case(visit):
    for name, text in {"First": "An no", "second": "no on"}.items():
        save(f"{name}.png", text.lower())
        Path(f"{name}.gt.txt").write_text(text + "\n")
    editor = visit(".", view="lines")
    editor(".line").to_have_count(2)
    for query, found in {"aN": ["An no"], "SECOND": ["no on"], '"an"': []}.items():
        editor.page.fill("#line-filter", query)
        assert texts(editor) == found
