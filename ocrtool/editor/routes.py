"""What the page can ask of the server. Answers are JSON; a failure is {"error": message}."""

from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

from flask import Blueprint, Response, abort, request, send_from_directory

from ocrtool.editor import pictures
from ocrtool.editor.boxes import judge
from ocrtool.editor.document import ConflictError, Document, Edit
from ocrtool.editor.findings import Json
from ocrtool.editor.images import KINDS, Image, Kind
from ocrtool.editor.letters import find_letters, letters_in
from ocrtool.editor.training import Job
from ocrtool.editor.workspace import Workspace
from ocrtool.errors import OcrError
from ocrtool.formats.box import BoxEntry, parse_box
from ocrtool.formats.review_rows import Place, Polygon, State
from ocrtool.image.opening import page_numbers
from ocrtool.models import SUFFIX
from ocrtool.settings import Settings
from ocrtool.support.files import read_text
from ocrtool.train.samples.label_files import BOXES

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
                "name": image.name,
                "has": {kind: image.labels(kind).exists() for kind in KINDS},
                "counts": {kind: image.states(kind) for kind in KINDS},
            }
            for image in workspace.images
        ]
        return {"id": workspace.id, "images": images, "torch": bool(find_spec("torch"))}

    @api.post("/letters")
    def letters() -> list[tuple[str, str]]:
        query = _ask("query", str).strip()
        return list((find_letters(query) if query else letters_in(workspace.images)).items())


def _images(api: Blueprint, workspace: Workspace) -> None:
    @api.get("/images/<int:number>")
    def count_pages(number: int) -> Json:
        path = _pick(workspace.images, number).path
        return {"pages": len(page_numbers(path, str(path), Settings()))}

    @api.get("/images/<int:number>/pages/<int:page>")
    def picture(number: int, page: int) -> Response:
        png = pictures.page_png(_pick(workspace.images, number).path, page)
        return Response(png, mimetype="image/png")

    @api.post("/images/<int:number>/crops")
    def crops(number: int) -> list[str | None]:
        wanted = [
            (Place(*(_get(place, name, int) for name in Place._fields)), _polygon(place))
            for place in _ask("places", list)
        ]
        return pictures.crops(_pick(workspace.images, number).path, wanted)

    @api.post("/images/<int:number>/boxes")
    def boxes(number: int) -> Json:
        image = _pick(workspace.images, number)
        document = workspace.open_boxes(image)
        rows = [{"id": r.id, "value": _box(r.value), "state": r.state} for r in document.rows]
        text = read_text(document.path) if document.path.exists() else ""
        faults = [f"line {fault.line}: {fault.cause}" for fault in parse_box(text, "").faults]
        return opened(image, "boxes", document) | {"rows": rows, "faults": faults}

    @api.post("/images/<int:number>/lines")
    def lines(number: int) -> Json:
        image = _pick(workspace.images, number)
        document, readings, outlines = workspace.open_lines(image)
        rows = [
            row._asdict()
            | {
                "places": [place._asdict() for place in row.places],
                "outline": outlines.get(row.id),
                "reading": readings[row.id].text,
                "confidence": round(readings[row.id].confidence_in(row.value), 1),
            }
            for row in document.rows
        ]
        return opened(image, "lines", document) | {"rows": rows}

    def opened(image: Image, kind: Kind, document: Document[Any]) -> Json:
        key, path = workspace.keep(image, document), document.path
        return {
            "key": key,
            "name": path.name,
            "sharers": image.sharers(kind),
            "exists": path.exists(),
        }


def _documents(api: Blueprint, workspace: Workspace) -> None:
    @api.post("/documents/<int:number>")
    def edit(number: int) -> Json:
        _, document = _pick(workspace.documents, number)
        edits = [_edit(item, document) for item in _ask("edits", list)]
        with workspace.lock:
            document.apply(edits, _ask("first", int))
            document.save()
            return {"exists": document.path.exists()}

    @api.post("/stale")
    def stale() -> list[int]:
        """Of the given documents, those whose files another program has changed."""
        found = []
        for number in _ask("documents", list):
            try:
                with workspace.lock:
                    _pick(workspace.documents, number)[1].check()
            except OcrError:
                found.append(number)
        return found

    @api.get("/documents/<int:number>/copy")
    def copy(number: int) -> Response:
        """With the edits that a conflict kept from the file."""
        with workspace.lock:
            content = _pick(workspace.documents, number)[1].content()
        return Response(content or b"", mimetype="application/octet-stream")

    @api.post("/verdicts")
    def verdicts() -> list[Json]:
        chosen = {n: _pick(workspace.documents, n) for n in _ask("documents", list)}
        proposals = _ask("proposals", bool)
        states = {state for state in State if state.is_label or (proposals and state.is_proposal)}
        with workspace.lock:
            sheets = {
                number: (image.path, {r.id: r.value for r in document.rows if r.state in states})
                for number, (image, document) in chosen.items()
                if _has_boxes(document)
            }
        return [verdict._asdict() for verdict in judge(sheets)]


def _training(api: Blueprint, workspace: Workspace) -> None:
    trainer = workspace.trainer

    @api.get("/training")
    def status() -> Json:
        """The report is large, and does not change while a run is polled."""
        status = trainer.status
        is_polled = status["state"] == "running" and "brief" in request.args
        return (
            status
            | {"bases": list(workspace.bases)}
            | ({} if is_polled else {"report": trainer.report})
        )

    @api.post("/training")
    def start() -> Json:
        """`agreed` are the objections that the user has seen and set aside."""
        name, base = _ask("name", str).strip().removesuffix(SUFFIX), _ask("base", str)
        objections = trainer.objections(name)
        if any(objection not in _ask("agreed", list) for objection in objections):
            return {"state": "asking", "objections": objections}
        if base and base not in workspace.bases:
            abort(404)
        minutes = _ask("minutes", int, float, type(None))
        trainer.start(
            Job(name, _ask("engine", str), workspace.bases.get(base), minutes), workspace.model
        )
        return status()

    @api.post("/training/stop")
    def stop() -> Json:
        trainer.stop()
        return status()

    @api.post("/training/use")
    def use() -> Json:
        workspace.use_trained_model()
        return status()


def _box(entry: BoxEntry) -> Json:
    return {name: value for name, value in entry._asdict().items() if name != "line"}


def _polygon(place: object) -> Polygon:
    points: list[Any] = _get(place, "outline", list, type(None)) or []
    for point in points:
        if not isinstance(point, list) or [type(at) for at in point] != [int, int]:
            abort(400, "an outline is a list of points")
    return points


def _has_boxes(document: Document[Any]) -> bool:
    return document.path.name.lower().endswith(BOXES)


def _edit(item: object, document: Document[Any]) -> Edit[Any]:
    value = _get(item, "value", dict if _has_boxes(document) else str)
    if isinstance(value, dict):
        numbers = {name: _get(value, name, int) for name in Place._fields}
        whole_line = _get(value, "whole_line", bool)
        value = BoxEntry(_get(value, "label", str), **numbers, whole_line=whole_line)
    if (state := _get(item, "state", str)) not in list(State):
        abort(400, f"{state!r} is no state")
    return Edit(_get(item, "row", str), value, State(state), _get(item, "after", str, type(None)))


def _pick(items: Sequence[Item], number: object) -> Item:
    return items[number] if isinstance(number, int) and 0 <= number < len(items) else abort(404)


def _ask(name: str, *kinds: type) -> Any:
    return _get(request.get_json(), name, *kinds)


def _get(fields: object, name: str, *kinds: type) -> Any:
    if not isinstance(fields, dict) or type(fields.get(name)) not in kinds:
        abort(400, f"{name} is missing, or of the wrong type")
    return fields.get(name)
