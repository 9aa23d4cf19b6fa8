"""How time and memory grow with the size of a page and of a file, and on a page of noise.

    python benchmarks/scaling.py PAGE [OPTION...]

The options go to `ocrtool recognize`. PAGE is an ordinary page of text.
"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from compare import OCRTOOL, measure
from PIL import Image, ImageOps


def write_cases(source: str, folder: Path) -> dict[str, Path]:
    page = Image.open(source).convert("L")
    pixels, rng = np.asarray(page), np.random.default_rng(0)
    images = {
        "the page": page,
        "ten of it side by side": Image.fromarray(np.tile(pixels, (2, 5))),
        "it at ten times the pixels": ImageOps.scale(page, 10**0.5),
        "bilevel noise": Image.fromarray(rng.random(pixels.shape) > 0.5),
        "grey noise": Image.fromarray(rng.integers(0, 256, pixels.shape, np.uint8)),
    }
    cases = {name: folder / f"{index}.tif" for index, name in enumerate(images)}
    for name, image in images.items():
        image.save(cases[name], compression="raw")
    top = page.crop((0, 0, page.width, page.height // 4)).convert("1", dither=Image.Dither.NONE)
    for count in (30, 300):
        cases[f"{count} pages of its top quarter"] = path = folder / f"{count}-pages.tif"
        top.save(path, save_all=True, append_images=[top] * (count - 1), compression="group4")
    return cases


def main(page: str, *options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        # In another process, because a child's peak memory starts from its parent's.
        with ProcessPoolExecutor(1) as pool:
            cases = pool.submit(write_cases, page, Path(folder)).result()
        for name, path in cases.items():
            run = measure([*OCRTOOL, "recognize", path, "-", *options])
            print(f"{name:32} {run.cpu_seconds:6.1f} s {run.peak_mib:5.0f} MiB", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
