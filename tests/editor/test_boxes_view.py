"""Boxes and Classes in Chromium: a key changes what is selected and in sight, and nothing else."""

from pathlib import Path

import pytest
from cli_support import save, save_pages
from training_support import glyphs, save_sheet

from .driver import PATIENCE

pytestmark = pytest.mark.needs("chromium")


def sheet(text, name="a.png"):
    return [entry[:6] for entry in glyphs(save_sheet(name, text))]


def pages(name, labels):
    """An image with a page for each label, and one box on each."""
    save_pages(name, ["an"] * len(labels))
    boxes = (f"{label} 12 20 36 48 {page}\n" for page, label in enumerate(labels))
    Path(name).with_suffix(".box").write_text("".join(boxes))


def test_every_edit_by_keyboard_and_its_undo(visit):
    a, n, i = sheet("an i")
    before = Path("a.box").read_bytes()
    editor = visit("a.png")
    editor.page.keyboard.insert_text("क्षि")  # as an input method does
    editor.press("Enter", "Shift+ArrowRight", "Shift+ArrowUp", "Control+ArrowRight")
    editor.press("Control+Shift+ArrowDown")
    assert editor.boxes() == [("क्षि", *a[1:]), ("n", n[1] + 1, n[2], n[3] + 2, n[4] + 1, 0), i]
    editor.press("Control+j")
    assert editor.labels() == ["क्षि", "ni"]
    editor.press("Control+k", "ArrowRight", "Control+h")
    _, _, dot, stem = editor.boxes()
    assert dot[2] > stem[4] and dot[0] == stem[0] == "i"
    editor.press("Control+j")
    assert editor.labels() == ["क्षि", "n", "ii"]
    editor.press("Delete", "Insert", "z", "z", "Escape")
    assert editor.labels() == ["क्षि", "n"]  # a box without a label is not saved
    editor.press("z")
    assert editor.labels() == ["क्षि", "n", "z"]
    while editor.page.is_enabled("#undo"):
        editor.press("Control+z")
    assert editor.boxes() and Path("a.box").read_bytes() == before
    assert not Path("a.box.review").exists()
    editor.press("Control+y")
    assert editor.labels()[0] == "क्षि"


def test_the_mouse_draws_moves_resizes_and_pans(visit):
    save("a.png", "an no")
    Path("a.box").touch()
    editor = visit("a.png")
    mouse, keyboard = editor.page.mouse, editor.page.keyboard

    def drag(*points):
        for act, place in zip(
            (mouse.down, mouse.up), [editor.on_screen(*p) for p in points], strict=True
        ):
            mouse.move(*place)
            act()

    keyboard.down("Shift")
    drag((10, 20), (40, 50))
    keyboard.up("Shift")
    editor.press("a")
    drag((25, 35), (30, 38))
    drag((45, 53), (50, 60))
    wanted = editor.on_screen(90, 10)
    drag((100, 10), (90, 10))
    assert editor.boxes() == [("a", 15, 23, 50, 60, 0)]
    assert editor.on_screen(100, 10) == pytest.approx(wanted, abs=2)
    zoom = editor.page.text_content("#zoom")
    mouse.wheel(0, 200)
    editor("#zoom").not_to_have_text(zoom)


def test_a_slow_image_does_not_hold_up_the_next(visit):
    for name in "abc":
        pages(f"{name}.tif", name)
    editor = visit(".")
    with editor.server.holding("images/1/pages") as arrived:
        editor.page.click("#images >> text=b.tif")
        assert arrived.wait(PATIENCE)
        editor.press("x")  # nothing is in sight, so this changes nothing
        editor.page.click("#images >> text=c.tif")
        editor("#label").to_have_value("c")
    editor.page.click("#images >> text=b.tif")
    editor("#label").to_have_value("b")
    assert [editor.labels(f"{name}.box") for name in "abc"] == [["a"], ["b"], ["c"]]


def test_quick_keys_turn_as_many_pages_as_slow_ones(visit):
    pages("a.tif", "pqr")
    pages("b.tif", "stu")
    editor = visit(".")
    for keys, label in (["PageDown"] * 2, "r"), (["PageDown"] * 5 + ["PageUp"] * 4, "q"):
        with editor.server.holding("images/"):
            editor.press(*keys)
        editor("#label").to_have_value(label)


def test_backspace_empties_the_label_and_keeps_the_box(visit):
    sheet("ano")
    editor = visit("a.png")
    editor.press("Backspace")
    assert editor.labels() == ["a", "n", "o"]
    editor.press("x")
    assert editor.labels() == ["x", "n", "o"]
    editor.press("Backspace", "Enter")  # no label: the box has the one from before
    editor("#label").to_have_value("a")
    assert editor.labels() == ["a", "n", "o"]


def test_the_arrows_select_after_typing(visit):
    sheet("ano")
    editor = visit("a.png")
    editor.press("x", "ArrowRight", "y")
    assert editor.labels() == ["x", "y", "o"]
    editor.press("F2", "ArrowLeft", "w")
    assert editor.labels() == ["x", "wy", "o"]


def test_the_label_that_is_shown_is_the_one_that_is_saved(visit):
    sheet("ano")
    editor = visit("a.png")
    editor.page.keyboard.type("x y")
    assert editor.labels() == ["x", "y", "o"]
    editor.page.keyboard.insert_text(" z")  # pasted
    editor("#verdict").to_contain_text("cannot hold a space")
    editor.press("ArrowLeft", "ArrowRight")
    editor("#label").to_have_value(editor.labels()[1])


def test_a_coordinate_is_left_alone_while_it_is_typed(visit):
    first, *_ = sheet("ano")
    editor = visit("a.png", view="train")
    with editor.page.expect_response("**/verdicts"), editor.server.holding("verdicts") as arrived:
        editor.view("boxes")
        assert arrived.wait(PATIENCE)
        editor.page.click("[name=right]", click_count=3)
        editor.page.keyboard.type("30")
    editor.on_screen(0, 0)  # a frame, after the verdicts have come
    editor.press("1", "Enter")
    assert editor.boxes()[0] == (*first[:3], 301, *first[4:])
    for name, text, kept in ("left", "400", first[1]), ("right", "30100", 301):
        editor.page.fill(f"[name={name}]", text)
        editor.press("Enter")
        editor("#hint").to_contain_text(f"stays at {kept}")


def test_a_coordinate_counts_when_another_box_is_clicked(visit):
    first, *rest = sheet("ano")
    editor = visit("a.png")
    editor.page.click("[name=left]", click_count=3)
    editor.page.keyboard.type(str(first[1] - 3))
    editor.click_box(rest[-1])
    editor("#label").to_have_value("o")
    assert editor.boxes() == [("a", first[1] - 3, *first[2:]), *rest]


def test_a_key_does_not_change_a_box_that_is_out_of_sight(visit):
    sheet("no one ran on ten hot oars")
    before = Path("a.box").read_bytes()
    editor = visit("a.png")
    for key in ("x", "Delete", "Shift+ArrowUp", "Control+k", "Control+j"):
        editor.press(*["Alt+ArrowRight"] * 4, key)
        assert editor.boxes() and Path("a.box").read_bytes() == before, key
    editor.press("x")  # each refusal brought it back
    assert editor.labels()[0] == "x"


def test_the_selection_stays_when_another_program_changes_the_file(visit):
    sheet("no one ran on ten hot oars")
    editor = visit("a.png")
    editor.press("End")
    Path("a.box").write_text(Path("a.box").read_text().replace("s ", "z "))
    editor.return_to_window()
    editor("#label").to_have_value("z")
    editor.press("x")
    assert "".join(editor.labels()) == "nooneranontenhotoarx"


def test_undo_goes_to_its_page_before_it_changes_anything(visit):
    pages("a.tif", "pq")
    editor = visit("a.tif")
    editor.press("Insert", "x", "PageDown")
    editor("#label").to_have_value("q")
    with editor.server.holding("pages/0"):
        editor.press("Control+z", "Control+z")
        assert editor.labels() == ["p", "x", "q"]
    editor("#undo").to_be_disabled()
    editor("#page-number").to_have_text("Page 1 of 2")
    assert editor.labels() == ["p", "q"]


def test_merge_stays_within_its_line(visit):
    sheet("an\nno")
    Path("a.box").write_text("".join(x for x in Path("a.box").open() if x[0] != "\t"))  # noqa: SIM115
    editor = visit("a.png")
    editor.press("ArrowRight", "Control+j")
    assert editor.labels() == ["a", "n", "n", "o"]
    editor("#hint").to_contain_text("No box follows")


def test_images_that_would_share_a_file_are_told_of_or_get_their_own(visit):
    for name in ("e.png", "e.tif", "f.png", "f.tif"):
        save(name, "an")
    Path("e.box").write_text("a 12 20 36 48 0\n")
    editor = visit(".")
    editor(".notice").to_contain_text("e.box holds the labels of both e.png and e.tif")
    editor.page.click("#images >> text=f.tif")
    editor.ready().press("x")
    assert editor.labels("f.tif.box") == ["x"] and not Path("f.box").exists()


def test_classes_changes_only_what_is_selected(visit):
    sheet("aaa")
    editor = visit("a.png", view="classes")
    editor(".sample").to_have_count(3)
    editor.press("Delete", "x", "Enter")
    editor("#chosen").to_contain_text("0 of 3")
    assert editor.labels() == ["a", "a", "a"]
    editor.press("Escape", "Space", "x", "Enter", "ArrowRight", "Space", "Delete")
    assert sorted(editor.labels()) == ["a", "x"]
    editor.view("train").press("Control+z", "Control+z")
    editor("#undo").to_be_disabled()
    editor(".sample[aria-selected=true]").to_be_visible()
    assert editor.labels() == ["a", "a", "a"]


def test_a_label_can_be_pasted_in_classes(visit):
    sheet("aa")
    editor = visit("a.png", view="classes")
    editor(".sample").to_have_count(2)
    editor.page.evaluate("navigator.clipboard.writeText('ѣ')")
    editor.press("Control+a", "Control+v")
    editor("#new-label").to_have_value("ѣ")
    editor.press("Enter")
    assert editor.labels() == ["ѣ", "ѣ"]


def test_next_doubtful_box_stays_under_the_pointer_and_leaves_the_keys(visit):
    sheet("ano")
    with Path("a.box").open("a") as file:
        file.write("x 2 2 9 9 0\ny 11 2 19 9 0\n")  # they hold no ink
    editor = visit("a.png")
    editor("#next-doubt").to_contain_text("2")
    button = editor.page.locator("#next-doubt")
    place = button.bounding_box()
    for label in "xy":
        button.click()
        editor("#label").to_have_value(label)
        assert button.bounding_box() == place
    editor.press("z")
    assert editor.labels()[-2:] == ["x", "z"]


def test_the_panels_fold_in_a_narrow_window(visit):
    sheet("an")
    sheet("no", "b.png")
    editor = visit(".")
    editor.page.set_viewport_size({"width": 640, "height": 620})
    stage = editor.page.locator("#stage").bounding_box()
    assert stage["width"] == 640 and stage["height"] > 300
    editor.page.click("[data-drawer=images]")
    editor.page.click("#images >> text=b.png")
    editor("#label").to_have_value("n")
    editor("#images").to_be_hidden()
    for view in ("classes", "lines", "train", "boxes"):
        assert editor.view(view).page.evaluate("document.documentElement.scrollWidth") == 640


def test_long_names_are_shown_whole_and_stay_text(visit):
    name, label = "<img src=x onerror=fail()> a very long name of a scan 0001", "<b>&amp;"
    save(f"{name}.png", "an")
    Path(f"{name}.box").write_text(f"{label} 12 20 36 48 0\n")
    editor = visit(".")
    editor("#images bdi").to_have_text(f"{name}.png")
    assert editor.page.eval_on_selector("#images bdi", "e => e.scrollWidth <= e.clientWidth")
    editor.view("classes")(".sample").to_have_text(label)
