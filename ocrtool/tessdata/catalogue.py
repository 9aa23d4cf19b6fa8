"""The models that `ocrtool models get` can fetch, each pinned by revision and checksum."""

import hashlib
import os
from functools import cache
from pathlib import Path
from typing import NamedTuple

PPOCR = "ppocr"

# Tesseract's repositories. stock-models.tsv has the git blob SHA-1 of each model in each.
KINDS = {
    "fast": "tesseract-ocr/tessdata_fast/65727574dfcd264acbb0c3e07860e4e9e9b22185",
    "best": "tesseract-ocr/tessdata_best/e2aad9b983032bb1beff9133104a67cdbb87ca4d",
    "classic": "tesseract-ocr/tessdata/4767ea922bcc460e70b87b1d303ebdfed0897da8",
}
_LATER_NAMES = {"frk": ("deu_latf",)}  # given after those revisions
_PPOCR_REVISIONS = {
    "det": "28fe5895c24fd108c19eb3e8479f4ab385fbfc62",
    "rec": "b8f84f0b80c529de40b4fbb3544b84fa7233a513",
}
_PPOCR_SUMS = {
    "rec.onnx": "5435fd747c9e0efe15a96d0b378d5bd157e9492ed8fd80edf08f30d02fa24634",
    "rec.yml": "ab078671bb49f06228eadccd34f1bb501e157f7a047095ffb943ba81512c77d1",
    "det.onnx": "d73e0058b7a8086bbd57f3d10b8bcd4ff95363f67e06e2762b5e814fe9c9410e",
    "det.yml": "193f435274bf9f0b5f71a929bbfbcf148282df7e633b34e7c373e8f44741b516",
}


class Remote(NamedTuple):
    """One file of a model."""

    host: str
    path: str  # at the host, or at a mirror
    local: str  # within a model folder
    checksum: str  # SHA-256, or the shorter SHA-1 that git gives a blob

    def matches(self, data: bytes) -> bool:
        if len(self.checksum) == 64:
            return hashlib.sha256(data).hexdigest() == self.checksum
        return hashlib.sha1(b"blob %d\0" % len(data) + data).hexdigest() == self.checksum


@cache
def catalogue() -> dict[str, dict[str, list[Remote]]]:
    """Each model's files, by its name and then its kind, the usual kind first."""
    hub, files = os.environ.get("HF_ENDPOINT") or "https://huggingface.co", []
    for name, checksum in _PPOCR_SUMS.items():
        part, suffix = name.split(".")
        folder = f"PaddlePaddle/PP-OCRv6_small_{part}_onnx/resolve/{_PPOCR_REVISIONS[part]}"
        files.append(Remote(hub, f"{folder}/inference.{suffix}", f"{PPOCR}/{name}", checksum))
    models, github = {PPOCR: {"onnx": files}}, "https://raw.githubusercontent.com"
    _, *rows = Path(__file__).with_name("stock-models.tsv").read_text("ascii").splitlines()
    for name, *checksums in map(str.split, rows):
        for alias in (name, *_LATER_NAMES.get(name, ())):
            local = f"{alias}.traineddata"
            models[alias] = {
                kind: [Remote(github, f"{folder}/{name}.traineddata", local, checksum)]
                for (kind, folder), checksum in zip(KINDS.items(), checksums, strict=True)
                if checksum != "-"
            }
    return dict(sorted(models.items()))
