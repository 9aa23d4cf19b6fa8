"""The images that the user named, and all that the editor may read or write for them."""

import os
import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ocrtool.editor.boxes import BoxDocument, open_boxes
from ocrtool.editor.document import Document
from ocrtool.editor.lines import LineRow, open_lines
from ocrtool.editor.model import Model
from ocrtool.editor.training import Json, Training
from ocrtool.errors import InputError
from ocrtool.formats.box import parse_box
from ocrtool.support.files import read_text
from ocrtool.train.samples.inputs import find_inputs
from ocrtool.train.samples.sheets import BOXES, TRANSCRIPT, beside


@dataclass(frozen=True)
class Image:
    path: Path
    name: str  # the end of its path that tells it from the others

    def labels(self, suffix: str) -> Path:
        """Its box file or transcript, which need not exist yet."""
        return beside(self.path, suffix) or self.path.with_name(self.path.stem + suffix)

    def text(self, suffix: str) -> str:
        path = beside(self.path, suffix)
        return read_text(path) if path else ""


class Workspace:
    """Requests name images and documents by number, so no path ever comes from the browser."""

    def __init__(self, paths: Sequence[Path], model: Model, output_dir: Path) -> None:
        found = find_inputs(paths, unlabelled=True)
        files = sorted({*found.sheets, *found.transcripts, *found.unlabelled})
        if not files:
            raise InputError(f"{', '.join(map(str, paths))}: holds no images")
        root = os.path.commonpath([file.absolute().parent for file in files])
        self.images = [Image(file, str(file.absolute().relative_to(root))) for file in files]
        self._extras = [path for paths in found.extras.values() for path in paths]
        model.load()
        self.model, self.output_dir = model, output_dir
        self.documents: list[tuple[Image, Document[Any]]] = []
        self.training: Training | None = None
        self.lock = threading.Lock()  # for the documents, their files and the training

    def open_boxes(self, image: Image) -> tuple[int, BoxDocument]:
        def draft() -> str:
            return self.model.make_boxes(image.path, image.text(TRANSCRIPT))

        document = open_boxes(image.labels(BOXES), draft)
        return self._keep(image, document), document

    def open_lines(self, image: Image) -> tuple[int, Document[str], list[LineRow]]:
        boxes = parse_box(image.text(BOXES), "").entries
        document, rows = open_lines(image.labels(TRANSCRIPT), image.path, self.model, boxes)
        return self._keep(image, document), document, rows

    def _keep(self, image: Image, document: Document[Any]) -> int:
        with self.lock:
            self.documents.append((image, document))
            return len(self.documents) - 1

    def train(self, name: str, options: Json) -> Training:
        """On the images that have labels, as `ocrtool train` would."""
        labelled = {
            path: number
            for number, image in enumerate(self.images)
            for path in (beside(image.path, BOXES), beside(image.path, TRANSCRIPT))
            if path
        }
        if not labelled:
            raise InputError("no image has saved boxes or lines yet; correct or accept some first")
        inputs = [*(self.images[n].path for n in sorted(set(labelled.values()))), *self._extras]
        links = {str(path): number for path, number in labelled.items()}
        with self.lock:
            if self.training and self.training.is_running:
                raise InputError("a model is being trained already")
            self.training = Training(name, inputs, links, options | {"output_dir": self.output_dir})
            return self.training

    def use_trained_model(self) -> None:
        if not self.training or self.training.status["state"] != "done":
            raise InputError("no model has been trained yet")
        model = replace(self.model, lang=self.training.status["path"], oem=None)
        model.load()
        self.model = model

    def close(self) -> None:
        self.lock.acquire()  # for good: no write is cut short, and none begins
        if self.training:
            self.training.stop()
