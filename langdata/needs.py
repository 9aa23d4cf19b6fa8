"""Names all the packages that a recipe needs and this machine lacks."""

import argparse
import sys
from importlib.util import find_spec
from pathlib import Path

from ocrtool.errors import OcrError
from ocrtool.train.render.fontlists import MissingFontsError, read_font_list


def commands(fonts: Path, needs: list[str], wordfreq: bool) -> list[str]:
    """What would install them."""
    pairs = (need.split(":", 1) for need in needs)
    packages = {package for package, file in pairs if not Path(file).exists()}
    try:
        read_font_list(fonts)
    except MissingFontsError as error:
        packages.update(error.packages)
    debian = [f"apt-get install {' '.join(sorted(packages))}"] if packages else []
    python = [f"{sys.executable} -m pip install wordfreq"]
    return debian + (python if wordfreq and not find_spec("wordfreq") else [])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fonts", type=Path)
    parser.add_argument("needs", nargs="*", metavar="PACKAGE:FILE")
    parser.add_argument("--wordfreq", action="store_true")
    try:
        if missing := commands(**vars(parser.parse_args())):
            sys.exit("\n    ".join(["This recipe needs packages that are missing. Run:", *missing]))
    except OcrError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
