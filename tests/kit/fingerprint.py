"""Prints what must be the same on every processor that has int8 kernels: a checksum of each
bundled network's scores, and the text of the sample page. `.ci/arm` and `.ci/windows` compare it.
"""

import hashlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np

import ocrtool
from ocrtool.engines.network._resample import resample
from ocrtool.engines.network.detector import BundledDetector
from ocrtool.engines.network.model import load_network_model
from ocrtool.formats.crops import strong_model
from ocrtool.formats.traineddata import parse_traineddata
from ocrtool.image.opening import open_page
from ocrtool.models import BUNDLED
from ocrtool.settings import Settings
from ocrtool.support import simd

SAMPLE = Path(__file__).parents[2] / "examples" / "sample.png"


def checksum(arrays: Iterable[np.ndarray]) -> str:
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()


def scaled(gray: np.ndarray, top: int, height: int) -> np.ndarray:
    """A strip of the page as a network takes it."""
    tops, xs = np.full(gray.shape[1], top, np.float32), np.arange(100, 500, 1.25, np.float32)
    return 1 - resample(gray, tops, xs, height, 1.5, 1.25, 1.5, simd.level()) / np.float32(128)


def main() -> None:
    gray = open_page(SAMPLE, SAMPLE.name, 0, Settings()).gray
    fast = parse_traineddata((BUNDLED / "eng.traineddata").read_bytes(), "eng")
    for name, model in {"fast": fast, "strong": strong_model(fast)}.items():
        network = load_network_model(model).network
        strips = [scaled(gray, top, network.geometry.height) for top in (60, 130, 200)]
        print(name, checksum(network.run(strips)))
    # The last step of the detector is numpy's and OpenCV's, and may differ in its last bit.
    print("detector", checksum([BundledDetector().cores(gray[32:224, 64:448]) > 0.5]))
    print(ascii(ocrtool.recognize(SAMPLE).text).replace("\\n", "\n"))


if __name__ == "__main__":
    main()
