"""Training in a process of its own, so that the editor stays quick and can stop it.

A run works in a hidden folder, and its model takes its place only when it is finished. So a model
can be trained on from itself, and a run that is stopped or fails replaces nothing.
"""

import itertools
import multiprocessing
import os
import shutil
import signal
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ocrtool.editor.findings import Json, Links, agreement, summary
from ocrtool.editor.images import KINDS, Image
from ocrtool.editor.material import Material, gather
from ocrtool.editor.model import Model
from ocrtool.errors import InputError, OcrError
from ocrtool.models import SUFFIX, installed_models
from ocrtool.support.files import make_folder, read_bytes, status_of, write_files
from ocrtool.train.report import TrainingReport

_WORK = ".ocrtool-training"
_COPIES = "copies"  # a folder within that


@dataclass(frozen=True)
class Job:
    name: str  # without the suffix
    engine: str
    base: Path | None = None
    minutes: float | None = None


class Trainer:
    """`status["state"]` is "idle" or "running", and then "done", "failed" or "stopped"."""

    def __init__(
        self, images: Sequence[Image], extras: Sequence[Path], folder: Path, tessdata: Path | None
    ) -> None:
        self._images, self._extras, self._folder, self._tessdata = images, extras, folder, tessdata
        self.status: Json = {"state": "idle"}
        self.report: Json | None = None  # of the last run that gave a model
        self._written: dict[Path, object] = {}  # the models that it made, and their versions
        self._lock = threading.Lock()
        self._run: tuple[multiprocessing.process.BaseProcess, threading.Thread] | None = None
        self._is_stopped = False

    def objections(self, name: str) -> list[str]:
        """What the user must agree to before a model gets this name."""
        if not name.strip(". ") or "+" in name or name != Path(name).name or not name.isprintable():
            raise InputError(f"{name!r} cannot name a model; leave out folders and plus signs")
        target = self._folder / (name + SUFFIX)
        version = _version(target)
        if version and self._written.get(target) == version:
            return []
        found = [f"{target} exists already, and would be replaced."] if version else []
        models = installed_models() + (installed_models(self._tessdata) if self._tessdata else [])
        others = [
            path for own, path in models if own == name and path.resolve() != target.resolve()
        ]
        if others:
            found.append(
                f"A model named {name} would hide {others[0]} from every command that is run in "
                f"{self._folder.resolve()}."
            )
        return found

    def start(self, job: Job, proposer: Model) -> None:
        """On the images that have labels. `proposer` is measured too, for comparison."""
        if not any(image.labels(kind).exists() for image in self._images for kind in KINDS):
            raise InputError("no image has saved boxes or lines yet; correct or accept some first")
        with self._lock:
            if self.status["state"] == "running":
                raise InputError("a model is being trained already")
            make_folder(work := self._folder / _WORK)
            shutil.rmtree(work / _COPIES, ignore_errors=True)  # of an editor that was killed
            context = multiprocessing.get_context("spawn")  # the server's threads rule out forking
            pipe, theirs = context.Pipe(duplex=False)
            arguments = job, self._images, self._extras, replace(proposer), work, theirs
            process = context.Process(target=_train, args=arguments)
            process.start()
            theirs.close()
            self.status = {"state": "running", "stage": "starting", "done": 0, "total": 1}
            agreed = _version(self._folder / (job.name + SUFFIX))
            listener = threading.Thread(
                target=self._listen, args=(process, pipe, job.name, agreed), daemon=True
            )
            self._run, self._is_stopped = (process, listener), False
            listener.start()

    def stop(self) -> None:
        with self._lock:
            if self._run:
                self._is_stopped = True
                self._run[0].terminate()
                self._run[1].join()

    def _listen(self, process: Any, pipe: Any, name: str, agreed: object) -> None:
        last: Json = {}
        with suppress(EOFError, OSError), pipe:
            while (last := pipe.recv())["state"] == "running":
                self.status = last
        process.join()
        if last.get("state") == "done":
            try:
                self.report = self._deliver(last.pop("report"), name, agreed)
            except (OcrError, OSError) as error:
                last = {"state": "failed", "error": str(error)}
        elif last.get("state") != "failed":
            cause = f"training ended with status {process.exitcode}; see the terminal"
            last = {"state": "stopped" if self._is_stopped else "failed", "error": cause}
        shutil.rmtree(self._folder / _WORK / _COPIES, ignore_errors=True)
        with suppress(OSError):  # it stays while it holds a checkpoint to go on from
            (self._folder / _WORK).rmdir()
        self.status = last

    def _deliver(self, report: Json, name: str, agreed: object) -> Json:
        """Moves the model into place. `agreed` is the version of the file that it may replace."""
        made, target = self._folder / _WORK / name, self._folder / name
        notes = report["notes"]
        if _version(taken := Path(f"{target}{SUFFIX}")) not in (agreed, None):
            targets = (self._folder / f"{name}-{number}" for number in itertools.count(2))
            target = next(path for path in targets if not Path(f"{path}{SUFFIX}").exists())
            notes = [*notes, f"{taken} was written by another program meanwhile, and is kept"]
        ends = [end for end in (SUFFIX, ".removed.png") if Path(f"{made}{end}").exists()]
        write_files({Path(f"{target}{end}"): read_bytes(Path(f"{made}{end}")) for end in ends})
        for end in ends:
            Path(f"{made}{end}").unlink()
        path = Path(f"{target}{SUFFIX}")
        self._written[path] = _version(path)
        text, *notes = (text.replace(str(made), str(target)) for text in (report["text"], *notes))
        return report | {"path": str(path), "text": text, "notes": notes}


def _version(path: Path) -> object:
    """Changes whenever the file does; None if there is no such file."""
    status = status_of(path)
    return status and (status.st_ino, status.st_size, status.st_mtime_ns)


def _train(
    job: Job,
    images: Sequence[Image],
    extras: Sequence[Path],
    proposer: Model,
    work: Path,
    pipe: Any,
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's business
    from ocrtool.train.api import train_model  # the server has no use for it

    def tell(stage: str, done: int, total: int) -> None:
        try:
            pipe.send({"state": "running", "stage": stage, "done": done, "total": total})
        except OSError:  # the server was killed
            os._exit(1)

    def train(material: Material) -> TrainingReport:
        inputs = [*material.inputs, *extras]
        options: Json = {"engine": job.engine, "base": job.base, "minutes": job.minutes}
        return train_model(job.name, inputs, output_dir=work, progress=tell, **options)

    links = Links({})
    try:
        material = gather(images, job.engine == "network", work / _COPIES)
        links = Links(material.origins)
        try:
            report = train(material)
        except InputError as error:
            checkpoints = [
                p for p in work.glob("*.checkpoint") if p.name.startswith(f"{job.name}.")
            ]
            if not any(str(error).startswith(f"{path}: ") for path in checkpoints):
                raise
            for path in checkpoints:  # of a stopped run with other letters, or from another model
                path.unlink()
            report = train(material)
        found = summary(report, links)
        found["notes"] += material.notes
        if found["unit"] == "sample":
            tell(f"comparing with {proposer.lang}", 1, 1)
            found |= {"before": agreement(proposer, images), "beforeModel": proposer.lang}
        pipe.send({"state": "done", "report": found})
    except (OcrError, OSError) as error:
        pipe.send({"state": "failed", "error": links.renamed(str(error))})
