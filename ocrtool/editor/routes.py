"""What the page can ask of the server. Answers are JSON; a failure is {"error": message}."""

import io
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

from flask import Blueprint, Response, abort, request, send_file, send_from_directory

from ocrtool.editor import pictures
from ocrtool.editor.boxes import judge
from ocrtool.editor.document import ConflictError, Document, Edit
from ocrtool.editor.training import Json
from ocrtool.editor.workspace import Workspace
from ocrtool.errors import OcrError
from ocrtool.formats.box import BoxEntry, parse_box
from ocrtool.image.opening import page_numbers
from ocrtool.models import SUFFIX
from ocrtool.settings import Settings
from ocrtool.train.samples.sheets import BOXES, TRANSCRIPT

Item = TypeVar("Item")

_STATIC = Path(__file__).with_name("static")
# Named here, because Windows takes them from a registry that often has them wrong.
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def routes(workspace: Workspace) -> Blueprint:
    api = Blueprint("editor", __name__)
    for add in (_page, _images, _documents, _training):
        add(api, workspace)

    @api.errorhandler(OcrError)
    @api.errorhandler(OSError)
    def refuse(error: Exception) -> tuple[Json, int]:
        return {"error": str(error)}, 409 if isinstance(error, ConflictError) else 422

    return api


def _page(api: Blueprint, workspace: Workspace) -> None:
    @api.get("/", defaults={"name": "index.html"})
    @api.get("/static/<name>")
    def static(name: str) -> Response:
        return send_from_directory(_STATIC, name, mimetype=_TYPES.get(Path(name).suffix))

    @api.get("/workspace")
    def describe() -> Json:
        images = [
            {
                "name": i.name,
                "boxes": i.labels(BOXES).exists(),
                "lines": i.labels(TRANSCRIPT).exists(),
            }
            for i in workspace.images
        ]
        return {"images": images, "model": workspace.model.lang, "torch": bool(find_spec("torch"))}


def _images(api: Blueprint, workspace: Workspace) -> None:
    @api.get("/images/<int:number>/pages/<int:page>")
    def picture(number: int, page: int) -> Response:
        png = pictures.page_png(_pick(workspace.images, number).path, page)
        return Response(png, mimetype="image/png")

    @api.post("/images/<int:number>/crops")
    def crops(number: int) -> list[str | None]:
        fields = pictures.Place._fields
        places = [
            pictures.Place(*(_get(p, name, int) for name in fields)) for p in _ask("places", list)
        ]
        return pictures.crops(_pick(workspace.images, number).path, places)

    @api.post("/images/<int:number>/boxes")
    def boxes(number: int) -> Json:
        image = _pick(workspace.images, number)
        pages = len(page_numbers(image.path, str(image.path), Settings()))
        key, document = workspace.open_boxes(image)
        rows = [{"id": row, "value": box._asdict()} for row, box in document.values.items()]
        faults = [f"line {f.line}: {f.cause}" for f in parse_box(image.text(BOXES), "").faults]
        return _opened(key, document) | {"rows": rows, "pages": pages, "faults": faults}

    @api.post("/images/<int:number>/lines")
    def lines(number: int) -> Json:
        key, document, found = workspace.open_lines(_pick(workspace.images, number))
        rows = [row._asdict() | {"places": [p._asdict() for p in row.places]} for row in found]
        return _opened(key, document) | {"rows": rows}


def _documents(api: Blueprint, workspace: Workspace) -> None:
    @api.post("/documents/<int:number>")
    def edit(number: int) -> Json:
        _, document = _pick(workspace.documents, number)
        edits = [_edit(item, document) for item in _ask("edits", list)]
        with workspace.lock:
            document.apply(edits, _ask("first", int))
            document.save()
        return {}

    @api.get("/documents/<int:number>")
    def check(number: int) -> Json:
        with workspace.lock:
            _pick(workspace.documents, number)[1].check()
        return {}

    @api.get("/documents/<int:number>/copy")
    def copy(number: int) -> Response:
        """With the edits that a conflict kept from the file."""
        _, document = _pick(workspace.documents, number)
        name = document.path.name.encode(errors="replace").decode()
        name = "".join(letter if letter.isprintable() else "_" for letter in name)
        with workspace.lock:
            content = io.BytesIO(document.content())
        return send_file(
            content, "application/octet-stream", as_attachment=True, download_name=name
        )

    @api.post("/verdicts")
    def verdicts() -> list[Json]:
        chosen = {n: _pick(workspace.documents, n) for n in _ask("documents", list)}
        with workspace.lock:
            sheets = {n: (i.path, d.values) for n, (i, d) in chosen.items() if _has_boxes(d)}
        return [verdict._asdict() for verdict in judge(sheets)]


def _training(api: Blueprint, workspace: Workspace) -> None:
    @api.get("/training")
    def status() -> Json:
        return workspace.training.status if workspace.training else {"state": "idle"}

    @api.post("/training")
    def start() -> Json:
        name = _ask("name", str).removesuffix(SUFFIX)
        target = workspace.output_dir / (Path(name).name + SUFFIX)
        if not _ask("replace", bool) and target.exists():
            raise ConflictError(f"{target}: exists already")
        options = {
            "engine": _ask("engine", str),
            "base": workspace.model.base if _ask("extend", bool) else None,
            "minutes": _ask("minutes", int, float, type(None)),
        }
        return workspace.train(name, options).status

    @api.post("/training/stop")
    def stop() -> Json:
        if workspace.training:
            workspace.training.stop()
        return status()

    @api.post("/training/use")
    def use() -> Json:
        workspace.use_trained_model()
        return {}


def _opened(key: int, document: Document[Any]) -> Json:
    return {"key": key, "name": document.path.name, "draft": document.is_draft}


def _has_boxes(document: Document[Any]) -> bool:
    return document.path.name.lower().endswith(BOXES)


def _edit(item: object, document: Document[Any]) -> Edit[Any]:
    value = _get(item, "value", dict if _has_boxes(document) else str, type(None))
    if isinstance(value, dict):
        numbers = {name: _get(value, name, int) for name in pictures.Place._fields}
        whole_line = _get(value, "whole_line", bool)
        value = BoxEntry(_get(value, "label", str), **numbers, whole_line=whole_line)
    return Edit(_get(item, "row", str), value, _get(item, "after", str, type(None)))


def _pick(items: Sequence[Item], number: object) -> Item:
    return items[number] if isinstance(number, int) and 0 <= number < len(items) else abort(404)


def _ask(name: str, *kinds: type) -> Any:
    return _get(request.get_json(), name, *kinds)


def _get(fields: object, name: str, *kinds: type) -> Any:
    if not isinstance(fields, dict) or type(fields.get(name)) not in kinds:
        abort(400, f"{name} is missing, or of the wrong type")
    return fields.get(name)
