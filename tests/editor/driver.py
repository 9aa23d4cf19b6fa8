"""An editor that serves the test's own folder from a thread, and a page that uses it."""

import re
import threading
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from ocrtool.editor.model import Model
from ocrtool.editor.server import listen
from ocrtool.editor.workspace import Workspace
from ocrtool.formats.box import parse_box

PATIENCE = 150  # seconds; only a test that fails waits so long
expect.set_options(timeout=PATIENCE * 1000)

TEXT_FIELD = ".line :is(input, textarea)"


class Server:
    """`ocrtool edit`. It calls `before(path)` ahead of each answer, so that a test can delay it."""

    def __init__(self, paths, lang="tiny", psm=6, port=0):
        self.paths, self.before = paths, lambda path: None
        self._workspace = Workspace([Path(p) for p in paths], Model(lang, psm=psm), Path())
        self._server, self.address = listen(self._workspace, port)
        application = self._server.app

        def delayed(environ, start_response):
            self.before(environ["PATH_INFO"])
            return application(environ, start_response)

        self._server.app = delayed
        self._thread = threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True)
        self._thread.start()

    @property
    def port(self):
        return urlsplit(self.address).port

    @contextmanager
    def holding(self, pattern):
        """Requests whose paths match get no answer until the block ends. Gives an event for one."""
        arrived, released = threading.Event(), threading.Event()
        self.before = lambda path: re.search(pattern, path) and (arrived.set(), released.wait())
        try:
            yield arrived
        finally:
            self.before = lambda path: None
            released.set()

    def stop(self):
        if self._thread.is_alive():
            self._server.shutdown()
            self._thread.join()
            self._workspace.close()


class Editor:
    """The page, as a user works it."""

    def __init__(self, page, server):
        self.page, self.server = page, server

    def __call__(self, selector):
        return expect(self.page.locator(selector))

    def ready(self):
        """Waits until the view has loaded."""
        self("main:visible").to_have_count(1)
        self("main[aria-busy=true]:visible").to_have_count(0)
        if self.page.is_visible("#boxes"):
            self("#box-count").not_to_be_empty()
        return self

    def view(self, name):
        self.page.click(f"[data-view={name}]")
        return self.ready()

    def reload(self):
        self.saved()
        self.page.reload()
        return self.ready()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def saved(self):
        self("#saving").to_have_text(re.compile("^(All edits saved)?$"))

    def boxes(self, name="a.box"):
        """The label, edges and page of each box in the file but the gaps; None without a file."""
        self.saved()
        if not Path(name).exists():
            return None
        entries = parse_box(Path(name).read_text("utf-8"), name).entries
        return [entry[:6] for entry in entries if not entry.is_gap]

    def labels(self, name="a.box"):
        boxes = self.boxes(name)
        return boxes and [box[0] for box in boxes]

    def lines(self, name="a.gt.txt"):
        self.saved()
        return Path(name).read_text("utf-8").splitlines() if Path(name).exists() else None

    def on_screen(self, x, y):
        """Where a point of the page is in the window."""
        area, down = self.page.evaluate("""async () => {
          await new Promise(requestAnimationFrame);
          const img = document.querySelector("#stage img");
          return [img.getBoundingClientRect(), img.naturalHeight];
        }""")
        scale = area["height"] / down
        return area["x"] + x * scale, area["y"] + (down - y) * scale

    def click_box(self, box):
        self.page.mouse.click(*self.on_screen((box[1] + box[3]) / 2, (box[2] + box[4]) / 2))

    def return_to_window(self):
        self.page.evaluate("dispatchEvent(new Event('focus'))")
