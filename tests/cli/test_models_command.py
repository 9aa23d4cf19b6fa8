"""`ocrtool models`, against a server of the test's own on loopback."""

import hashlib
import threading
from base64 import b64decode
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import unquote

import pytest
from cli_support import save

from ocrtool.models import user_folder
from ocrtool.tessdata.catalogue import catalogue


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        start = int(self.headers.get("Range", "bytes=0-")[6:-1])
        server.requests.append((self.path, start))
        server.credentials = self.headers.get("Authorization")
        fault = server.faults.pop(0) if server.faults else None
        data = server.files.get(self.path.removeprefix(server.address)[1:])
        if data is None or isinstance(fault, int):
            self.send_error(fault or 404)
            return
        if isinstance(fault, tuple):
            self.send_response(429)
            self.send_header(*fault)
            self.end_headers()
            return
        start *= fault not in ("whole", "stuck")
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", str(len(data) - start))
        self.end_headers()
        bodies = {"cut": data[start : start + 5], "stuck": data[:5], "wrong": data[::-1]}
        self.wfile.write(bodies.get(fault, data[start:]))

    def log_message(self, *_):
        pass


@pytest.fixture
def server(workplace, monkeypatch):
    """It has `deu`, which is the tiny model, in each kind, and a stand-in for `ppocr`."""
    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.address = f"http://127.0.0.1:{server.server_port}"
    server.requests, server.faults, server.files = [], [], {}
    for name in ("deu", "ppocr"):
        kinds = {kind: [] for kind in catalogue()[name]}
        for kind, files in catalogue()[name].items():
            for file in files:
                data = server.files[file.path] = Path(
                    "tiny.traineddata"
                ).read_bytes() + kind.encode() * (kind != "fast")
                blob = hashlib.sha1(b"blob " + str(len(data)).encode() + b"\0" + data)
                digest = hashlib.sha256(data) if name == "ppocr" else blob
                kinds[kind].append(file._replace(checksum=digest.hexdigest()))
        monkeypatch.setitem(catalogue(), name, kinds)
    monkeypatch.setenv("OCRTOOL_MIRROR", server.address)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("ocrtool.support.download.PAUSES", (0, 0, 0))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def stored():
    return sorted(p.relative_to(user_folder()).as_posix() for p in user_folder().rglob("*"))


def test_a_model_is_fetched_once_used_listed_and_removed(server, cli):
    assert cli("models", "get", "deu").out.endswith("deu.traineddata: installed\n")
    assert cli("models", "get", "deu").out.endswith("already installed\n")
    commit = "65727574dfcd264acbb0c3e07860e4e9e9b22185"
    assert server.requests == [(f"/tesseract-ocr/tessdata_fast/{commit}/deu.traineddata", 0)]
    assert cli("recognize", save("a.png", "an"), "-", "-l", "deu", "--psm", "6").out == "an\n"
    rows = [row.split() for row in cli("models", "list").out.splitlines()]
    assert ["deu", "classic", str(user_folder() / "deu.traineddata")] in rows
    assert any("chi_sim" in row for row in rows)
    assert cli("models", "remove", "deu").status == 0 and not stored()


@pytest.mark.parametrize(
    ("faults", "starts"),
    [
        (["cut"] * 6, [0, 5, 10, 15, 20, 25, 30]),
        (["cut", "whole"], [0, 5]),
        (["cut", 503], [0, 5, 5]),
        (["cut", 416], [0, 5, 0]),
        ([503, "wrong"], [0, 0, 0]),
    ],
)
def test_a_passing_fault_is_overcome(server, cli, faults, starts):
    server.faults = faults
    assert cli("models", "get", "deu").status == 0
    assert [start for _, start in server.requests] == starts
    assert (user_folder() / "deu.traineddata").read_bytes() == Path("tiny.traineddata").read_bytes()


@pytest.mark.parametrize(
    ("fault", "cause", "tries"),
    [("stuck", "stopped after", 4), ("wrong", "checksum", 4), (404, "404", 1)],
)
def test_a_lasting_fault_in_the_last_file_leaves_nothing(server, cli, fault, cause, tries):
    server.faults = [None] * 3 + [fault] * tries
    result = cli("models", "get", "ppocr", "deu")
    assert result.status == 1 and cause in result.err and result.err.count("\n") == 1
    assert stored() == ["deu.traineddata"]


def test_ppocr_is_a_folder_whose_other_files_outlive_it(server, cli):
    assert cli("models", "get", "ppocr").status == 0
    assert stored()[1:] == ["ppocr/det.onnx", "ppocr/det.yml", "ppocr/rec.onnx", "ppocr/rec.yml"]
    assert ["ppocr", "onnx"] in [row.split()[:2] for row in cli("models", "list").out.splitlines()]
    (user_folder() / "ppocr" / "notes").touch()
    assert cli("models", "remove", "ppocr").status == 0 and stored() == ["ppocr", "ppocr/notes"]


def test_another_kind_replaces_a_download_but_not_the_users_own_model(server, cli):
    path = user_folder() / "deu.traineddata"
    assert cli("models", "get", "deu").status == cli("models", "get", "deu", "--best").status == 0
    assert path.read_bytes().endswith(b"best")
    path.write_bytes(b"mine")
    assert "--force" in cli("models", "get", "deu").err and path.read_bytes() == b"mine"
    assert cli("models", "get", "deu", "--classic", "--force").status == 0


@pytest.mark.parametrize(
    ("header", "waits"),
    [
        (("Retry-After", "60"), [60]),
        (("RateLimit", '"resolvers";r=0;t=45'), [45]),
        (("Retry-After", "86400"), []),
        (("Retry-After", "Fri, 01 Jan 2100 00:00:00 GMT"), []),
    ],
)
def test_a_stated_wait_is_shown_and_kept_unless_it_is_long(server, cli, monkeypatch, header, waits):
    server.faults, slept = [header], []
    monkeypatch.setattr("ocrtool.support.download.time", SimpleNamespace(sleep=slept.append))
    result = cli("models", "get", "deu")
    assert "asks for a wait of" in result.err and slept == waits and result.status == (not waits)


@pytest.mark.parametrize("password", ["s3cret", "s3cret/#?", "s3cret@x", "s3cret%40"])
def test_a_mirrors_password_is_sent_and_never_shown(server, cli, password):
    mirror, server.faults = server.address.replace("//", f"//me:{password}@"), [401]
    for address in (mirror, mirror.removeprefix("http://")):
        result = cli("models", "get", "deu", "--mirror", address)
        assert result.status == 1 and "s3cret" not in result.out + result.err
    assert cli("models", "get", "deu", "--mirror", mirror).status == 0
    assert (
        b64decode(server.credentials.removeprefix("Basic ")) == f"me:{unquote(password)}".encode()
    )


def test_a_renamed_model_is_had_under_both_names():
    old, new = (catalogue()[name]["fast"][0] for name in ("frk", "deu_latf"))
    assert new == old._replace(local="deu_latf.traineddata")


def test_a_proxy_is_used(server, cli, monkeypatch):
    monkeypatch.setenv("http_proxy", server.address)
    monkeypatch.setenv("no_proxy", "")
    assert cli("models", "get", "deu").status == 0
    assert server.requests[0][0].startswith("http://")  # as a request to a proxy is worded


def test_a_mirror_may_be_a_folder(server, cli):
    for path, data in server.files.items():
        Path("my mirror", path).parent.mkdir(parents=True, exist_ok=True)
        Path("my mirror", path).write_bytes(data)
    assert cli("models", "get", "deu", "--mirror", "my mirror", "--tessdata-dir", "d").status == 0
    assert Path("d/deu.traineddata").is_file() and not server.requests


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["models", "get", "deu", "chi-sim"], "did you mean chi_sim?"),
        (["models", "get", "deu_frak", "--best"], "only --classic"),
        (["models", "remove", "eng"], "only models in that folder"),
        (["models", "remove", "../../../tiny"], "only models in that folder"),
        (["recognize", "a.png", "-", "-l", "tiny+yor"], "ocrtool models get yor"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_fetched(server, cli, arguments, message):
    save("a.png", "an")
    result = cli(*arguments)
    assert result.status == 1 and message in result.err and not server.requests
