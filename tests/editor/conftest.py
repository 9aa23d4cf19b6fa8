"""Editors for the tests, and one browser for all of them."""

import shutil

import pytest

WINDOW = {"width": 1100, "height": 620}


@pytest.fixture
def serve(workplace):
    """`serve("a.png")` starts `ocrtool edit a.png -l tiny --psm 6`."""
    from .driver import Server

    running = []

    def start(*paths, **options):
        running.append(Server(paths, **options))
        return running[-1]

    yield start
    for server in running:
        server.stop()


@pytest.fixture(scope="package")
def tab():
    from playwright.sync_api import sync_playwright

    from .driver import PATIENCE

    flags = ["--disable-gpu", "--disable-quic", "--disable-smooth-scrolling"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        context = browser.new_context(
            viewport=WINDOW, permissions=["clipboard-read", "clipboard-write"]
        )
        context.set_default_timeout(PATIENCE * 1000)
        yield context.new_page()


@pytest.fixture
def visit(tab, serve):
    """Opens the editor on some files. No script may fail."""
    from .driver import Editor

    faults = []

    def note(error):
        faults.append(error)

    def open_page(*paths, view="", **options):
        server = serve(*paths, **options)
        tab.goto(server.address + (view and f"#{view}"))
        return Editor(tab, server).ready()

    tab.on("pageerror", note)
    yield open_page
    tab.remove_listener("pageerror", note)
    tab.goto("about:blank")
    if tab.viewport_size != WINDOW:
        tab.set_viewport_size(WINDOW)
    assert not faults
