"""All that the editor may read or write: the named images, their open documents, and the models."""

import hashlib
import os
import threading
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ocrtool.editor.boxes import BoxDocument, current_boxes, open_boxes
from ocrtool.editor.document import Document
from ocrtool.editor.images import Image, images_of, is_xml
from ocrtool.editor.lines import OpenLines, open_lines
from ocrtool.editor.model import Model
from ocrtool.editor.training import Trainer
from ocrtool.editor.xml_lines import open_xml_lines
from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry
from ocrtool.formats.review import Review
from ocrtool.formats.review_rows import State
from ocrtool.train.samples.inputs import find_inputs


class Workspace:
    """Requests name images and documents by number, so no path ever comes from the browser."""

    def __init__(self, paths: Sequence[Path], model: Model, output_dir: Path) -> None:
        found = find_inputs(paths, unlabelled=True)
        files = sorted({*found.labelled, *found.unlabelled})
        if not files:
            raise InputError(f"{', '.join(map(str, paths))}: holds no images")
        self.images = list(images_of(files, found.documents))
        named = b"\0".join(sorted(os.fsencode(path.resolve()) for path in paths))
        self.id = hashlib.sha256(named).hexdigest()[:16]  # the browser remembers things by it
        model.load()
        self.model = model
        self.bases = {model.lang: model.base}  # the models that training can start from
        extras = [path for paths in found.extras.values() for path in paths]
        self.trainer = Trainer(self.images, extras, output_dir, model.tessdata_dir)
        self.documents: list[tuple[Image, Document[Any]]] = []
        self.lock = threading.Lock()  # for the documents and their files

    def open_boxes(self, image: Image) -> BoxDocument:
        model = self.model
        try:
            transcript = _whole_transcript(image)
        except InputError:
            if not image.labels("boxes").exists():
                raise
            transcript = ""  # the view of lines tells what is wrong with it

        def propose() -> list[BoxEntry]:
            return model.make_boxes(image.path, transcript)

        return open_boxes(image.labels("boxes"), propose, model.digest(transcript))

    def open_lines(self, image: Image) -> OpenLines:
        path = image.labels("lines")
        if is_xml(path):
            return open_xml_lines(path, image.path, self.model)
        return open_lines(path, image.path, self.model, current_boxes(image.labels("boxes")))

    def keep(self, image: Image, document: Document[Any]) -> int:
        """The number by which the page can edit it."""
        with self.lock:
            self.documents.append((image, document))
            return len(self.documents) - 1

    def use_trained_model(self) -> None:
        if not (report := self.trainer.report):
            raise InputError("no model has been trained yet")
        model = replace(self.model, lang=report["path"], oem=None)
        model.load()
        self.model = model
        self.bases[model.lang] = model.base
        self.trainer.report = report | {"isProposing": True}

    def close(self) -> None:
        self.lock.acquire()  # for good: no write is cut short, and none begins
        self.trainer.stop()


def _whole_transcript(image: Image) -> str:
    """With the lines that are only proposed, so that one under way gives boxes to all the page."""
    path, text = image.labels("lines"), image.text("lines")
    if not text.strip() or is_xml(path):
        return text
    rows = Review(path, str).recall({str(n): line for n, line in enumerate(text.split("\n"))})
    return "\n".join(row.value for row in rows if row.state != State.REJECTED)
