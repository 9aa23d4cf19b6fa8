"""Random keys and clicks, with slow answers. EDITOR_ACTIONS sets their number, as CI does."""

import json
import os
import random
import time
from collections import Counter
from pathlib import Path

import pytest
from cli_support import save, save_pages
from training_support import save_sheet

from ocrtool.formats.box import parse_box

pytestmark = pytest.mark.needs("chromium")

ACTIONS = int(os.environ.get("EDITOR_ACTIONS", "100"))
SEED = int(os.environ.get("EDITOR_SEED", "1"))
WATCHER = Path(__file__).with_name("watcher.js").read_text("utf-8")
ARROWS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown"]
COMMON = [*"xyzq", "Enter", "Enter", "Space", "Backspace", "Delete", "Escape", *ARROWS]
KEYS = {
    "boxes": [
        *COMMON,
        *(f"{held}+{arrow}" for held in ("Shift", "Control", "Alt") for arrow in ARROWS),
        *(f"Control+{key}" for key in "khjeidg=-0"),
        *["Home", "End", "F2", "PageUp", "PageDown", "PageDown"],
    ],
    "classes": [
        *COMMON,
        *["Space", "Control+a", "Shift+ArrowRight", "PageUp", "PageDown"],
        *["Space q Enter", "Control+a Enter", "Shift+ArrowRight n Enter", "Space Delete"] * 2,
    ],
    "lines": [*COMMON, "Control+k", "Control+a"],
    "train": ["Escape"],
}
TARGETS = {
    "boxes": "#stage, #stage, #images button, #edges input, #label, [data-command]",
    "classes": ".sample, #class-list button, #relabel button",
    "lines": ".line textarea, .not-text, #accept-lines",
    "train": "h2",
}
# The middle of one of the elements that can be seen, or on the stage that of a box.
AIM = """async ([selector, pick]) => {
  const { sheet, stage } = await import("./static/sheet.js");
  const points = [...document.querySelectorAll(selector)].flatMap((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    const { viewport: at, page } = stage;
    const boxes = sheet.rows.map(({ value: { left, right, bottom, top } }) => [
      x + at.x + (at.scale * (left + right)) / 2,
      y + at.y + at.scale * (page.top - (bottom + top) / 2),
    ]);
    const own = element.id === "stage" ? boxes : [[x + width / 2, y + height / 2]];
    return own.filter((point) => element.contains(document.elementFromPoint(...point)));
  });
  return points[Math.floor(pick * points.length)];
}"""


class User:
    def __init__(self, editor, rng):
        self.editor, self.page, self.rng = editor, editor.page, rng
        self.changes = Counter()

    def act(self):
        acts = {self.key: 48, self.held_key: 8, self.click: 14, self.drag: 4, self.wheel: 3}
        acts |= {self.undo: 9, self.change_view: 6, self.filter: 1, self.wait: 7}
        self.rng.choices(list(acts), list(acts.values()))[0]()

    @property
    def view(self):
        return self.page.url.rpartition("#")[2]

    def key(self):
        self.editor.press(*self.rng.choice(KEYS[self.view]).split())

    def held_key(self, key=None):
        key = key or self.rng.choice(
            [key for key in KEYS[self.view] if "Delete" not in key and " " not in key]
        )
        *held, last = key.split("+")
        for name in [*held, *[last] * self.rng.randint(2, 5)]:
            self.page.keyboard.down(name)  # again and again, which is how a key repeats
        for name in [last, *held]:
            self.page.keyboard.up(name)

    def undo(self):
        key = self.rng.choice(["Control+z", "Control+z", "Control+y"])
        self.held_key(key) if self.rng.random() < 0.2 else self.editor.press(key)

    def aim(self, selector):
        point = self.page.evaluate(AIM, [selector, self.rng.random()])
        if point:
            self.page.mouse.move(*point)
        return point

    def click(self, selector=None):
        if self.aim(selector or TARGETS[self.view]):
            self.page.mouse.down()
            self.page.mouse.up()
        if self.page.evaluate("document.activeElement.type") == "number":
            self.page.keyboard.type(self.rng.choice(["1", "07"]))

    def drag(self):
        if point := self.aim("#stage"):
            self.page.mouse.down()
            self.page.mouse.move(*(at + self.rng.randint(-40, 40) for at in point))
            if self.rng.random() < 0.3:
                self.key()
            self.page.mouse.up()

    def wheel(self):
        if self.aim("#stage, .scroll"):
            self.page.mouse.wheel(0, self.rng.choice([-700, 700]))

    def change_view(self):
        view = self.rng.choice(["boxes"] * 3 + ["classes", "lines"] * 2 + ["train"])
        self.click(f"[data-view={view}]")
        if view == "train" or self.rng.random() < 0.2:
            self.click("[data-view=boxes]")
        if self.rng.random() < 0.5:
            self.wait()

    def filter(self):
        self.page.evaluate(
            """(pick) => {
              const select = document.querySelector("main:not([hidden]) .bar select");
              if (!select) return;
              select.selectedIndex = Math.floor(pick ** 2 * select.length);
              for (const name of ["input", "change"]) select.dispatchEvent(new Event(name));
            }""",
            self.rng.random(),
        )

    def wait(self):
        self.editor("main[aria-busy=true]:visible").to_have_count(0)

    def check(self):
        """Nothing hangs, nothing has changed unseen, and the files hold what the page does."""
        self.editor.press("Shift")
        self.editor.ready().saved()
        seen = self.page.evaluate("watcher()")
        assert not seen["faults"], "\n".join(seen["faults"])
        assert not seen["notices"]
        self.editor.saved()
        assert {name: on_disk(Path(name)) for name in seen["files"]} == seen["files"]
        return seen


def on_disk(path):
    """Each label in a file, and its state by the review."""
    text = path.read_text("utf-8") if path.exists() else ""
    values = text.splitlines()
    if path.suffix == ".box":
        values = [entry._asdict() for entry in parse_box(text, "").entries]
        values = [{k: v for k, v in value.items() if k != "line"} for value in values]
    review = path.with_name(path.name + ".review")
    rows = json.loads(review.read_bytes())["rows"] if review.exists() else []
    states = [state for state, *_ in rows if state in ("saved", "checked")]
    return [list(pair) for pair in zip(values, states or ["saved"] * len(values), strict=True)]


@pytest.mark.timeout(ACTIONS * 2)
def test_random_work_changes_only_what_is_seen_and_leaves_files_that_equal_the_screen(visit):
    save_sheet("a.png", "no one ran on ten hot oars\nan ant on a nest\nnone")
    save_pages("b.tif", ["an no", "on on\nno an", "no"])
    save("c.png", "an no\non on\nno an")
    Path("c.gt.txt").write_text("an no\nno an\n")
    editor, delays = visit("."), random.Random(SEED)
    editor.server.before = lambda path: (
        "static" in path or time.sleep(delays.choice([0, 0.02, 0.2]))
    )
    user = User(editor, random.Random(SEED))
    editor.page.evaluate(WATCHER)
    for count in range(1, ACTIONS + 1):
        user.act()
        if count % 50 == 0:
            seen = user.check()
        if count % 500 == 0 or count == ACTIONS:
            user.changes.update(user.check()["changes"])
            editor.reload().page.evaluate(WATCHER)
    for view in ("classes", "lines"):  # what a new page shows is what the old one did
        editor.view(view)
    assert user.check()["files"].keys() >= {name for name, rows in seen["files"].items() if rows}
    print(user.changes)
    assert user.changes.total() > ACTIONS / 10 and user.changes["undo"]
