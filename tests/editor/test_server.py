"""The server answers only its own page, and only about the named files."""

import base64
import http.client
import io
import json
import signal
import socket
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from cli_support import save, start
from PIL import Image
from training_support import save_sheet


def ask(address, path, fields=None, **headers):
    """`path` is within the editor's address, unless it begins with a slash."""
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc)
    headers["Content-Type"] = "application/json"
    method, body = ("GET", None) if fields is None else ("POST", json.dumps(fields))
    connection.request(method, path if path[:1] == "/" else parts.path + path, body, headers)
    with connection.getresponse() as response:
        return response.status, response.read()


@pytest.fixture
def address(serve):
    for name in ("a", "other"):
        save(f"{name}.png", "an")
        Path(f"{name}.box").write_text("a 1 2 3 4 0\n")
    return serve("a.png").address


def test_only_the_whole_address_opens_it(address):
    assert address.startswith("http://127.0.0.1:")
    assert ask(address, "")[0] == ask(address, "workspace")[0] == 200
    token = urlsplit(address).path.strip("/")
    for path in ("/", "/workspace", "/static/main.js", f"/{token[:-1]}/", f"/x/{token}/", "/%ff/"):
        assert ask(address, path)[0] == 403, path


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.org"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://example.org"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_foreign_headers_are_refused(address, headers):
    assert ask(address, "workspace", **headers)[0] == 403
    assert ask(address, "images/0/boxes", {}, **headers)[0] == 403


def test_only_the_named_files_are_served(address):
    assert [image["name"] for image in json.loads(ask(address, "workspace")[1])["images"]] == [
        "a.png"
    ]
    for path in ("other.png", "images/1/pages/0", "static/../routes.py", "static/..%2froutes.py"):
        assert ask(address, path)[0] == 404, path


def test_a_bad_edit_changes_nothing(address):
    opened = json.loads(ask(address, "images/0/boxes", {})[1])
    box = opened["rows"][0]["value"]
    for value in ("a", box | {"left": "1"}, box | {"left": 9}, box | {"label": "a\nb"}, {}):
        fields = {"first": 0, "edits": [{"row": "1", "value": value, "state": "checked"}]}
        assert ask(address, f"documents/{opened['key']}", fields)[0] in (400, 422), value
    assert Path("a.box").read_text() == "a 1 2 3 4 0\n"


def test_a_crop_is_faded_outside_its_outline(address):
    place = {"page": 0, "left": 0, "bottom": 0, "right": 99, "top": 99}
    places = [place, place | {"outline": [[0, 0], [3, 0], [3, 3]]}]
    sources = json.loads(ask(address, "images/0/crops", {"places": places})[1])
    whole, faded = (Image.open(io.BytesIO(base64.b64decode(s.split(",")[1]))) for s in sources)
    assert whole.getextrema()[0] < 50 and faded.getextrema()[0] > 180


def test_a_damaged_image_is_an_answer_too(serve):
    Path("cut.png").write_bytes(Path(save("whole.png", "an")).read_bytes()[:200])
    status, answer = ask(serve("cut.png").address, "images/0/boxes", {})
    assert status == 422 and "cut.png: damaged" in json.loads(answer)["error"]


def test_the_command_prints_its_address_and_ends_on_ctrl_c(workplace):
    with start("edit", save("a.png", "an"), "-l", "tiny", "--no-browser", text=True) as editor:
        try:
            status, _ = ask(editor.stdout.readline().strip(), "workspace")
        finally:
            editor.send_signal(signal.SIGINT)
        assert (status, editor.wait()) == (200, 0)
        assert "Traceback" not in editor.stderr.read()


def test_the_same_images_get_the_same_port_while_it_is_free(serve):
    first = serve(save("a.png", "an"))
    first.stop()
    assert serve("a.png").port == first.port != serve("a.png").port


def test_a_model_that_appears_during_a_run_is_kept(serve):
    save_sheet("a.png", "an")
    address = serve("a.png").address
    ask(address, "training", {"name": "mine", "engine": "template", "base": "", "agreed": []})
    Path("mine.traineddata").write_text("another's")
    while (status := json.loads(ask(address, "training")[1]))["state"] == "running":
        time.sleep(0.1)
    assert status["report"]["path"] == "mine-2.traineddata"
    assert Path("mine.traineddata").read_text() == "another's"


def test_what_prevents_a_start_is_told(cli):
    Path("empty").mkdir()
    assert "empty: holds no images" in cli("edit", "empty").err
    assert "nosuch" in cli("edit", save("a.png", "an"), "-l", "nosuch").err
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert f"--port {port}: " in cli("edit", "a.png", "-l", "tiny", "--port", port).err


def test_a_box_that_the_transcript_contradicts_is_doubtful(serve):
    save_sheet("a.png", "no one")
    Path("a.gt.txt").write_text("no ore\n")
    address = serve("a.png").address
    key = json.loads(ask(address, "images/0/boxes", {})[1])["key"]
    verdicts = json.loads(ask(address, "verdicts", {"documents": [key], "proposals": False})[1])
    faults = {verdict["row"]: verdict["fault"] for verdict in verdicts if verdict["fault"]}
    assert faults == {"5": "'n' differs from a.gt.txt, which has 'r'; the transcript counts"}
