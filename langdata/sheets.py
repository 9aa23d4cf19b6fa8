"""Draws a text in each of a list of fonts with `text2image`, then runs `box.train` on it.

    python langdata/sheets.py FONTS.txt TEXT FOLDER

The commands run within a few long-lived processes, since starting one costs more than a sheet.
Sheets that are newer than the text are kept, so an interrupted run goes on where it stopped.
"""

import contextlib
import io
import sys
import zlib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from ocrtool.cli.group import ocrtool
from ocrtool.errors import OcrError
from ocrtool.train.render.fontlists import read_font_list

# (points, exposure) at 300 dpi: from small, worn or clogged print to large and clean.
PRINTINGS = ((11, 0), (7, 0), (10, -2), (9, 2), (12, -4), (10, 4), (6, 2), (8, -3))


def draw_sheets(font: Path, text: Path, folder: Path) -> None:
    name = font.stem.replace(" ", "_")
    for number, (points, exposure) in enumerate(PRINTINGS):
        base = folder / f"sheet.{name}.exp{number}"
        features = Path(f"{base}.tr")
        if features.exists() and features.stat().st_mtime > text.stat().st_mtime:
            continue
        seed = zlib.crc32(base.name.encode())
        # Most fonts lack a sign or two, which each sheet would report again.
        with contextlib.redirect_stderr(io.StringIO()):
            run(
                "text2image", "--text", text, "--font", font, "--outputbase", base, "--ligatures",
                "--ptsize", points, "--exposure", exposure, "--seed", seed,
                "--char_spacing", 0.1, "--xsize", 250 * points, "--margin", 30,
            )  # fmt: skip
        run("box.train", f"{base}.tif", base)


def run(*arguments: object) -> None:
    ocrtool.main([str(argument) for argument in arguments], standalone_mode=False)


def main(listing: Path, text: Path, folder: Path) -> None:
    fonts = [face.path for face in read_font_list(listing)]
    folder.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor() as pool:
        list(pool.map(draw_sheets, fonts, [text] * len(fonts), [folder] * len(fonts)))


if __name__ == "__main__":
    try:
        main(*map(Path, sys.argv[1:]))
    except OcrError as error:
        sys.exit(str(error))
