"""Reads drawn images of short text, and of no text, and gives the error by kind.

    python benchmarks/drawn.py FONT_LIST [--images 50] [--seed 0] [--lang eng] [--show]

An image is wrong unless its words are exactly those drawn, in order. Every third one is worn.
"""

import argparse
import sys
from functools import cache
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "recipes"))

from drawing import short
from drawing.sheet import Materials

import ocrtool
from ocrtool.train.render.fontlists import read_font_list


@cache
def reader(lang: str, psm: int, whitelist: str) -> ocrtool.Reader:
    return ocrtool.Reader(lang, psm=psm, variables={"tessedit_char_whitelist": whitelist})


def main(fonts: Path, images: int, seed: int, lang: str, show: bool) -> None:
    materials = Materials(read_font_list(fonts))
    print("| Kind | Wrong, % | Read as nothing, % |\n|---|---|---|")
    for kind in short.KINDS:
        wrong = empty = 0
        for number in range(images):
            drawn = short.draw(kind, (seed, number), materials, is_worn=number % 3 == 2)
            read = reader(lang, drawn.psm, drawn.whitelist).read(drawn.image).text.split()
            wrong, empty = wrong + (read != drawn.text.split()), empty + (not read)
            if show and read != drawn.text.split():
                print(
                    f"{kind} {number}: {drawn.text!r} read as {' '.join(read)!r}", file=sys.stderr
                )
        print(f"| {kind} | {100 * wrong / images:.0f} | {100 * empty / images:.0f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fonts", type=Path)
    parser.add_argument("--images", type=int, default=50, help="of each kind")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--lang", default="eng")
    parser.add_argument("--show", action="store_true", help="list the wrong ones")
    main(**vars(parser.parse_args()))
