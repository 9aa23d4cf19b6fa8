"""An editor that serves the test's own folder from a thread."""

import threading
from pathlib import Path

import pytest


@pytest.fixture
def serve(workplace):
    """`serve("a.png")` starts `ocrtool edit a.png`, and returns its address."""
    from ocrtool.editor.model import Model
    from ocrtool.editor.server import listen
    from ocrtool.editor.workspace import Workspace

    running = []

    def start(*paths):
        workspace = Workspace([Path(path) for path in paths], Model("eng"), Path())
        server, address = listen(workspace, 0)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        running.append((server, workspace))
        return address

    yield start
    for server, workspace in running:
        server.shutdown()
        workspace.close()
