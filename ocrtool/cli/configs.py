"""Config names: the words such as `hocr` and `digits` that end a command line."""

import os
from pathlib import Path

from ocrtool.formats.config import parse_config
from ocrtool.models import search_folders
from ocrtool.settings.variables import FORMAT_VARIABLES
from ocrtool.support.files import read_text

# Built in, so that they do not vanish when --tessdata-dir names a folder without configs/.
STOCK = {
    **{name: {variable: "1"} for variable, name in FORMAT_VARIABLES.items() if name != "images"},
    "makebox": {"tessedit_create_boxfile": "1"},
    "get.images": {"tessedit_write_images": "1"},
    "layout": {"tessedit_create_txt": "1", "ocrtool_text_by_position": "1"},
    "osd": {"tessedit_pageseg_mode": "0"},
    "digits": {"tessedit_char_whitelist": "0123456789-."},
    "quiet": {"debug_file": os.devnull},
    "logfile": {"debug_file": "tesseract.log"},
    "batch": {},
    "nobatch": {},
    # Clients ask for this with every box file. Tesseract's networks ignore it, and so do we.
    "batch.nochop": {},
    "box.train": {"tessedit_train_from_boxes": "1"},
    "box.train.stderr": {"tessedit_train_from_boxes": "1"},
    "lstm.train": {"tessedit_train_line_recognizer": "1"},
}


def read_config(name: str, tessdata_dir: Path | None = None) -> dict[str, str] | None:
    """The variables that a config name stands for, or None if there is no such config."""
    path = find_config(name, tessdata_dir)
    return parse_config(read_text(path)) if path else STOCK.get(name)


def find_config(name: str, tessdata_dir: Path | None) -> Path | None:
    folders = search_folders(tessdata_dir)
    if name in STOCK and tessdata_dir is None:
        # Only a folder that the user named can redefine a stock name.
        folders = folders[: folders.index(Path())]
    places = [folder / kind / name for folder in folders for kind in ("configs", "tessconfigs")]
    if name not in STOCK:
        places.append(Path(name))
    # Unlike Path.exists, this does not raise for a name that is too long.
    return next((path for path in places if os.path.exists(path) and not path.is_dir()), None)  # noqa: PTH110
