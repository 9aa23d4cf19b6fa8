"""An unfinished training run on disk: a NumPy archive of `header` and `t0`, `t1`, …

`header` is JSON: the magic string, the version, and the fields of `Progress`. The arrays are the
weights, their running means and the optimizer's state. Nothing in it is pickled.
"""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from ocrtool.errors import InputError
from ocrtool.support.arrays import Floats
from ocrtool.support.files import read_bytes, write_files

_MAGIC, _VERSION = "ocrtool checkpoint", 1
_DAMAGE = (
    ValueError, KeyError, TypeError, EOFError, OSError, RuntimeError, OverflowError,
    zipfile.BadZipFile, zlib.error,
)  # fmt: skip


@dataclass
class Progress:
    network: str  # a digest of the starting weights and the characters
    steps: int = 0
    lines: int = 0
    pools: int = 0
    seconds: float = 0.0


@dataclass(frozen=True)
class Budget:
    """Training ends when either is spent."""

    seconds: float = math.inf
    lines: float = math.inf

    def spent(self, progress: Progress) -> float:
        return min(max(progress.seconds / self.seconds, progress.lines / self.lines), 1.0)


def write_checkpoint(path: Path, progress: Progress, arrays: Sequence[Floats]) -> None:
    header = json.dumps({"magic": _MAGIC, "version": _VERSION, **asdict(progress)})
    named = {f"t{index}": array for index, array in enumerate(arrays)}
    np.savez(stream := io.BytesIO(), allow_pickle=False, header=np.array(header), **named)
    write_files({path: stream.getvalue()})


def read_checkpoint(
    path: Path, network: str, shapes: Sequence[tuple[int, ...]]
) -> tuple[Progress, list[Floats]]:
    cure = "move it away to start afresh"
    try:
        with np.load(io.BytesIO(read_bytes(path)), allow_pickle=False) as archive:
            header = json.loads(str(archive["header"]))
            if header["magic"] != _MAGIC:
                raise ValueError("no magic")
            if header["version"] > _VERSION:
                raise InputError(f"{path}: was written by a newer ocrtool; upgrade, or {cure}")
            if header["network"] != network:
                raise InputError(f"{path}: is of another network or other characters; {cure}")
            steps, lines, pools = (abs(int(header[key])) for key in ("steps", "lines", "pools"))
            progress = Progress(network, steps, lines, pools, float(header["seconds"]))
            arrays = [archive[f"t{index}"].astype(np.float32) for index in range(len(shapes))]
        if [array.shape for array in arrays] != list(shapes):
            raise ValueError("other shapes")
    except _DAMAGE as error:
        raise InputError(f"{path}: is damaged, or is no checkpoint; {cure}") from error
    return progress, arrays
