"""Training in a process of its own, so that the editor stays quick and can stop it."""

import multiprocessing
import os
import signal
import threading
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ocrtool.errors import OcrError
from ocrtool.formats.box import BoxEntry, parse_box
from ocrtool.support.files import read_text
from ocrtool.train.report import Suspect, TrainingReport
from ocrtool.train.samples.from_boxes import Skip

Json = dict[str, Any]


class Training:
    """`status["state"]` is "running", and then "done", "failed" or "stopped"."""

    def __init__(
        self, name: str, inputs: Sequence[Path], images: dict[str, int], options: Json
    ) -> None:
        """`images` has the image's number for each file of labels. `options` are for training."""
        self.status: Json = {"state": "running", "stage": "starting", "done": 0, "total": 1}
        context = multiprocessing.get_context("spawn")  # the server's threads rule out forking
        self._pipe, theirs = context.Pipe(duplex=False)
        self._process = context.Process(target=_train, args=(name, inputs, images, options, theirs))
        self._process.start()
        theirs.close()
        self._stopped = False
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def is_running(self) -> bool:
        return bool(self.status["state"] == "running")

    def stop(self) -> None:
        self._stopped = True
        self._process.terminate()
        self._listener.join()

    def _listen(self) -> None:
        with suppress(EOFError, OSError), self._pipe:
            while True:
                self.status = self._pipe.recv()
        self._process.join()
        if self.is_running:
            cause = f"training ended with status {self._process.exitcode}; see the terminal"
            self.status = {"state": "stopped" if self._stopped else "failed", "error": cause}


def _train(
    name: str, inputs: Sequence[Path], images: dict[str, int], options: Json, pipe: Any
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's business
    from ocrtool.train.api import train_model  # the server has no use for it

    def tell(stage: str, done: int, total: int) -> None:
        try:
            pipe.send({"state": "running", "stage": stage, "done": done, "total": total})
        except OSError:  # the server was killed
            os._exit(1)

    try:
        links = _Links(images)
        report = train_model(name, inputs, progress=tell, **options)
        pipe.send({"state": "done", "engine": options["engine"], **_summary(report, links)})
    except OcrError as error:
        pipe.send({"state": "failed", "error": str(error)})


class _Links:
    """Finds the box that a line of a file held when training began. Edits may shift the lines."""

    def __init__(self, images: dict[str, int]) -> None:
        self._images = images
        self._boxes: dict[tuple[str, int], BoxEntry] = {}
        for source in (source for source in images if source.lower().endswith(".box")):
            with suppress(OcrError):  # training reports it, if it uses the file
                entries = parse_box(read_text(Path(source)), source).entries
                self._boxes |= {(source, entry.line): entry for entry in entries}

    def of(self, items: Iterable[Suspect | Skip]) -> list[Json]:
        return [item._asdict() | self._link(item.source, item.line) for item in items]

    def _link(self, source: str, line: int) -> Json:
        box = self._boxes.get((source, line))
        return {"image": self._images.get(source), "box": box and box._asdict()}


def _summary(report: TrainingReport, links: _Links) -> Json:
    confusions = Counter(report.misread).most_common()
    return {
        "path": str(report.path),
        "text": str(report),
        "classes": len(report.samples),
        "samples": sum(report.samples.values()),
        "setAside": report.set_aside,
        "accuracy": report.accuracy,
        "notes": list(report.notes),
        "confusions": [{"label": a, "likely": b, "count": count} for (a, b), count in confusions],
        "mistakes": links.of(report.mistakes),
        "suspects": links.of(report.suspects),
        "skipped": links.of(report.skipped),
    }
