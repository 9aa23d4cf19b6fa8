"""Reading images from Python."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ocrtool.errors import InputError, LimitError
from ocrtool.image.gray import to_8_bits, to_colour, to_gray
from ocrtool.image.inputs import zones_beside
from ocrtool.image.opening import open_page, open_pages, page_numbers
from ocrtool.image.raster import upright_copy
from ocrtool.image.scan import Scan
from ocrtool.models import load_models
from ocrtool.page import Page
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.settings import ImageSettings
from ocrtool.settings.variables import is_known, suggestion

PathLike = str | os.PathLike[str]
ImageLike = PathLike | bytes | bytearray | memoryview | Image.Image | NDArray[Any]
Variables = Mapping[str, str | int | float | bool]

_UNNAMED = "image"


class Reader:
    """Reads images with models that it loads once. Threads may share it, and it can be pickled.

    `lang`, `psm`, `oem` and `tessdata_dir` are the command line's options, and `variables` its `-c`
    assignments. Bad input of any kind raises `InputError`.
    """

    def __init__(
        self,
        lang: PathLike = "eng",
        *,
        psm: int | None = None,
        oem: int | None = None,
        tessdata_dir: PathLike | None = None,
        variables: Variables | None = None,
    ) -> None:
        modes = {"tessedit_pageseg_mode": psm, "tessedit_ocr_engine_mode": oem}
        assignments = {"ocrtool_password": os.environ.get("OCRTOOL_PASSWORD", "")}
        for name, value in {**modes, **(variables or {})}.items():
            if not is_known(name):
                raise InputError(f"{name}: no such variable{suggestion(name)}")
            if value is not None:
                assignments[name] = str(int(value) if isinstance(value, int) else value)
        folder = None if tessdata_dir is None else Path(tessdata_dir)
        self._pipeline = Pipeline(load_models(os.fspath(lang), folder, assignments))

    def read(self, image: ImageLike) -> Page:
        """Read one page from a path, a file's bytes, a Pillow image or an array.

        An array is (H, W) grey or (H, W, 3 or 4) colour, and 0 is black. A file of several pages
        raises `InputError`; use `read_pages` for it.
        """
        settings = self._pipeline.settings
        if isinstance(image, Image.Image | np.ndarray):
            return self._pipeline.read(_scan_of(image, settings.image))
        source, name = _file_of(image)
        number, *more = page_numbers(source, name, settings)
        if more:
            raise InputError(f"{name}: has {len(more) + 1} pages; use Reader.read_pages")
        zones = zones_beside(source, settings.page_mode)
        return self._pipeline.read(open_page(source, name, number, settings), zones)

    def read_pages(self, image: ImageLike) -> Iterator[Page]:
        """Yield each page of a TIFF or PDF, reading it on demand. Other images have one page."""
        if isinstance(image, Image.Image | np.ndarray):
            yield self.read(image)
            return
        source, name = _file_of(image)
        zones = zones_beside(source, self._pipeline.settings.page_mode)
        for scan in open_pages(source, name, self._pipeline.settings):
            yield self._pipeline.read(scan, zones)


def recognize(
    image: ImageLike,
    lang: PathLike = "eng",
    *,
    psm: int | None = None,
    oem: int | None = None,
    tessdata_dir: PathLike | None = None,
    variables: Variables | None = None,
) -> Page:
    """Read one image. This loads the model each time; a `Reader` loads it once."""
    reader = Reader(lang, psm=psm, oem=oem, tessdata_dir=tessdata_dir, variables=variables)
    return reader.read(image)


def _file_of(image: PathLike | bytes | bytearray | memoryview) -> tuple[Path | bytes, str]:
    if isinstance(image, bytes | bytearray | memoryview):
        return bytes(image), _UNNAMED
    if not isinstance(image, str | os.PathLike):
        kind = type(image).__name__
        raise TypeError(f"an image is a path, bytes, a Pillow image or an array, not {kind}")
    return Path(image), os.fspath(image)


def _scan_of(pixels: Image.Image | NDArray[Any], settings: ImageSettings) -> Scan:
    image = pixels if isinstance(pixels, Image.Image) else _image_of(pixels)
    name = str(getattr(image, "filename", "") or _UNNAMED)
    size = f"{image.width} x {image.height}"
    if not image.width or not image.height:
        raise InputError(f"{name}: an image of {size} has no pixels")
    if image.width * image.height > settings.max_pixels:
        raise LimitError(f"{name}: {size} is too large; raise the variable ocrtool_max_pixels")
    try:
        upright = upright_copy(image)
        gray, colour = to_gray(upright), to_colour(upright)
    except (OSError, ValueError, SyntaxError) as error:  # Pillow decodes a file only now
        raise InputError(f"{name}: damaged, truncated or closed image: {error}") from error
    across, *_ = image.info.get("dpi") or (0,)
    return Scan(gray, settings.dpi or (float(across) if across > 1 else None), name, colour=colour)


def _image_of(array: NDArray[Any]) -> Image.Image:
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[:, :, 0]
    shaped = array.ndim == 2 or (array.ndim == 3 and array.shape[2] in (2, 3, 4))
    if not shaped or not array.size or array.dtype.kind not in "buif":
        raise InputError(
            f"an array of {array.dtype} with shape {array.shape} is no image; "
            "give numbers of shape (height, width) or (height, width, 3)"
        )
    return Image.fromarray(np.ascontiguousarray(to_8_bits(array)))
