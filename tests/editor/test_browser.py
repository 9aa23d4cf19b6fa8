"""The editor as a user meets it, in Chromium."""

import shutil
import time
from pathlib import Path

import fonts
import pytest
from cli_support import save, save_pages
from playwright.sync_api import expect, sync_playwright
from training_support import glyphs, read, save_sheet

from ocrtool.formats.box import format_box, parse_box

pytestmark = pytest.mark.needs("chromium")
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium")).new_context()


@pytest.fixture
def visit(browser, serve):
    """Opens the editor on some files. No script may fail, and no request go elsewhere."""
    faults = []

    def open_page(*paths, ready="#box-count:not(:empty)"):
        address, page = serve(*paths), browser.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda r: r.url.startswith((address, "data:")) or faults.append(r.url))
        page.goto(address)
        page.wait_for_selector(ready)
        return page

    yield open_page
    for page in browser.pages:
        page.close()
    assert not faults


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def boxes(page, name="a.box"):
    expect(page.locator("#saving")).to_have_text("All edits saved")
    return [entry[:6] for entry in parse_box(Path(name).read_text("utf-8"), name).entries]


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


def test_a_faulty_sheet_becomes_a_model_that_reads_its_proof(visit):
    text = "the red hen ran on\nten hot oars do turn\nno one had a nest here\nour sons use a hut\n"
    right = glyphs(save_sheet("a.png", text * 2))
    Path("a.box").write_text(format_box(spoilt(right)))
    page = visit("a.png")

    page.click("[data-view=train]")
    page.click("#start")
    page.click("#suspects .finding:has-text('h') >> text=a.box")  # n, which looks like h
    expect(page.locator("#label")).to_have_value("n")
    press(page, "h", "Enter")

    page.click("[data-view=classes]")
    for label in ("on", "es"):
        page.click(f"#class-list bdi:text-is('{label}')")
        press(page, "Enter")
        expect(page.locator("#label")).to_have_value(label)
        press(page, "Control+k")
        page.click("[data-view=classes]")
    page.click("#class-list bdi:text-is('x')")  # a class that the text does not have
    press(page, "t", "Enter")
    page.click("#class-list >> text=Doubtful")
    expect(page.locator(".sample")).to_have_count(3)
    press(page, "Control+a", "Control+Enter")
    mended = boxes(page)
    assert [box[0] for box in mended] == [entry.label for entry in right]
    for box, entry in zip(mended, right, strict=True):
        assert box[1:] == pytest.approx(entry[1:6], abs=2)

    page.click("[data-view=train]")
    page.click("#start")
    expect(page.locator("#suspects")).to_contain_text("None")
    expect(page.locator("#accuracy")).to_have_text("100.0%")
    proof = "three stout hounds sat under the north shed"
    assert read("mine.traineddata", proof) == proof


def test_every_edit_by_keyboard_and_its_undo(visit):
    a, n, i = (entry[:6] for entry in glyphs(save_sheet("a.png", "an i")))
    before = Path("a.box").read_bytes()
    page = visit("a.png")

    def drawn():
        return [box for box in boxes(page) if box[0].strip()]

    page.keyboard.insert_text("क्षि")  # as an input method does
    press(page, "Enter", "Shift+ArrowRight", "Shift+ArrowUp", "Control+ArrowRight")
    press(page, "Control+Shift+ArrowDown")
    assert drawn() == [("क्षि", *a[1:]), ("n", n[1] + 1, n[2], n[3] + 2, n[4] + 1, 0), i]
    press(page, "Control+j")
    assert [box[0] for box in boxes(page)] == ["क्षि", "ni", "\t"]
    press(page, "Control+k", "ArrowRight", "Control+h")
    _, _, dot, stem = drawn()
    assert dot[2] > stem[4] and dot[0] == stem[0] == "i"
    press(page, "Delete", "Insert", "z", "z", "Escape")
    assert [box[0] for box in drawn()] == ["क्षि", "n", "i", "?"]
    while page.is_enabled("#undo"):
        press(page, "Control+z")
    assert drawn() and Path("a.box").read_bytes() == before
    press(page, "Control+y")
    assert drawn()[0][0] == "क्षि"


def test_the_mouse_draws_moves_resizes_and_pans(visit):
    save("a.png", "an no")
    Path("a.box").touch()
    page = visit("a.png")
    area = page.locator("#stage img").bounding_box()
    across, down = page.eval_on_selector("#stage img", "i => [i.naturalWidth, i.naturalHeight]")
    scale = area["width"] / across

    def drag(*points):
        for act, (x, y) in zip((page.mouse.down, page.mouse.up), points, strict=True):
            page.mouse.move(area["x"] + x * scale, area["y"] + (down - y) * scale)
            act()

    page.keyboard.down("Shift")
    drag((10, 20), (40, 50))
    page.keyboard.up("Shift")
    drag((25, 35), (30, 38))
    drag((45, 53), (50, 60))
    drag((100, 10), (90, 10))
    assert boxes(page) == [("?", 15, 23, 50, 60, 0)]
    panned = page.locator("#stage img").bounding_box()
    assert panned["x"] == pytest.approx(area["x"] - 10 * scale, abs=2)
    page.mouse.wheel(0, -200)
    expect(page.locator("#zoom")).not_to_have_text(f"{scale:.0%}")


def test_pages_without_boxes_start_from_makebox_and_closing_loses_nothing(visit, cli):
    save_pages("a.tif", ["one two", "three four"])
    proposed = cli("makebox", "a.tif", "-").out
    page = visit("a.tif")
    press(page, "PageDown")
    expect(page.locator("#label")).to_have_value("t")
    assert not Path("a.box").exists()
    page.keyboard.type("xyz")
    page.close()
    wanted = proposed.splitlines(keepends=True)
    wanted[6] = "xyz" + wanted[6][1:]
    for _ in range(300):
        if Path("a.box").exists() and "xyz" in Path("a.box").read_text():
            break
        time.sleep(0.05)
    assert Path("a.box").read_text() == "".join(wanted)


def test_markup_stays_text_and_a_changed_file_is_not_overwritten(visit):
    name, label = "<img src=x onerror=fail()>", "<b>&amp;"
    save(f"{name}.png", "an")
    path = Path(f"{name}.box")
    path.write_text(f"{label} 12 20 36 48 0\n")
    page = visit(".")
    expect(page.locator("#images bdi")).to_have_text(f"{name}.png")
    page.click("[data-view=classes]")
    expect(page.locator(".sample")).to_have_text(label)

    path.write_text("q 12 20 36 48 0\n")
    press(page, "a", "Enter")
    expect(page.locator(".notice")).to_contain_text(f"{name}.box: was changed by another program")
    with page.expect_download() as download:
        page.click("text=Download my version")
    assert download.value.path().read_text() == "a 12 20 36 48 0\n"
    page.click("text=Drop them")
    expect(page.locator(".sample")).to_have_text("q")
    assert path.read_text() == "q 12 20 36 48 0\n"


def test_lines_come_least_confident_first_and_are_saved_for_training(visit):
    from ocrtool.train.network.scans import read_scans
    from ocrtool.train.samples.inputs import find_inputs

    for name, text in {"a": "the plain line", "b": "Ψάχνω τη ζωή", "c": "left alone"}.items():
        fonts.save_page(f"{name}.png", text, fonts.SANS, margin=8)
    page = visit(".")
    page.click("[data-view=lines]")
    expect(page.locator(".line:focus-within")).to_contain_text("b.png")
    page.fill(".line input:focus", "Ψάχνω τη ζωή")
    page.press(".line:has-text('a.png') input", "Enter")
    expect(page.locator("#line-count")).to_have_text("3 lines, 1 only proposed")
    lines = [line.text for found in read_scans(find_inputs([Path()]), "eng") for line in found]
    assert lines == ["the plain line", "Ψάχνω τη ζωή"]
