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

FONT_FOLDERS = (Path("/usr/share/fonts"), Path("/usr/share/texmf/fonts"))

# (points, exposure) at 300 dpi: from small, worn or clogged print to large and clean.
PRINTINGS = ((11, 0), (7, 0), (10, -2), (9, 2), (12, -4), (10, 4), (6, 2), (8, -3))


def font_files(listing: Path) -> list[Path]:
    installed = {path.name: path for folder in FONT_FOLDERS for path in folder.rglob("*")}
    lines = listing.read_text("utf-8").splitlines()
    wanted = [line.split(maxsplit=1) for line in lines if line and not line.startswith("#")]
    if missing := sorted({package for package, name in wanted if name not in installed}):
        sys.exit(f"{listing}: fonts are missing; run: apt-get install {' '.join(missing)}")
    return [installed[name] for _, name in wanted]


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
    fonts = font_files(listing)
    folder.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor() as pool:
        try:
            list(pool.map(draw_sheets, fonts, [text] * len(fonts), [folder] * len(fonts)))
        except OcrError as error:
            sys.exit(str(error))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
