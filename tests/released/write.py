"""Has a release write one small file of every format that users store.

    python tests/released/write.py RELEASE_PYTHON tests/released/VERSION

RELEASE_PYTHON has that release and PyTorch installed. A folder is written once and never changed:
`test_released.py` holds every later release to it. Needs the `test` extra and fonts-wqy-microhei.
"""

import inspect
import json
import random
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir
from dataclasses import fields, is_dataclass
from itertools import product
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "kit"))

HAN = "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc"
SPEC = "[1,20,0,1 S2,2 Cp3,3,16 Mp2,1 S5,1 Cp1,3,48 Lbx24 O1c1]"
TINY_SPEC = "[1,20,0,1 S2,2 Cp3,3,4 Mp2,1 S5,1 Lfx8 O1c1]"
INTERRUPTED = f"""
import ocrtool
def stop(stage, done, total):
    if stage.startswith("training") and done > 300:
        raise KeyboardInterrupt
try:
    ocrtool.train_model("unfinished", "lines", engine="network", spec={TINY_SPEC!r}, lines=200,
                        progress=stop)
except KeyboardInterrupt:
    pass
"""
# No command adds a network for crops; the recipe of the bundled model does it in this way.
WITH_CROPS = """
from pathlib import Path
from ocrtool.formats.crops import with_strong_network
from ocrtool.formats.traineddata import format_traineddata, read_traineddata
lines, crops = (read_traineddata(Path(f"{name}.traineddata")) for name in ("network", "tuned"))
both = with_strong_network(lines, crops.components)
Path("crops.traineddata").write_bytes(format_traineddata(both))
Path("tuned.traineddata").unlink()
"""
LARGE_MODELS = {"committee.traineddata": "glyph.*", "syllabic.traineddata": "han.*"}  # with proofs


def public_interface():
    """The names, parameters, commands, options and variables of the ocrtool that is installed."""
    import click

    import ocrtool
    from ocrtool.cli import group

    def parameters(function):
        found = inspect.signature(function).parameters.values()
        return [[p.name, p.kind.name, repr(p.default)] for p in found]

    names = {}
    for name in ocrtool.__all__:
        value = getattr(ocrtool, name)
        if inspect.isclass(value) and issubclass(value, Exception):
            names[name] = {"members": [base.__name__ for base in value.__mro__]}
            continue
        names[name] = {"parameters": parameters(value)}
        if inspect.isclass(value):
            members = {
                *vars(value),
                *(f.name for f in (fields(value) if is_dataclass(value) else ())),
            }
            names[name]["members"] = sorted(m for m in members if not m.startswith("_"))
            for member in names[name]["members"]:
                if inspect.isfunction(method := getattr(value, member, None)):
                    names[f"{name}.{member}"] = {"parameters": parameters(method)}
    context = click.Context(group.ocrtool)
    commands = {n: group.ocrtool.get_command(context, n) for n in [*group.COMMANDS, *group.ALIASES]}
    options = {
        name: sorted(
            word
            for p in command.params
            if isinstance(p, click.Option)
            for word in (*p.opts, *p.secondary_opts)
        )
        for name, command in {"": group.ocrtool, **commands}.items()
    }
    listing = [sys.executable, "-P", "-m", "ocrtool", "--print-parameters"]
    rows = subprocess.run(listing, capture_output=True, text=True, check=True).stdout.splitlines()
    variables = sorted(row.split("\t")[0] for row in rows if "\t" in row)
    return {"names": names, "options": options, "variables": variables}


def write_all(python):
    import fonts
    import numpy as np
    from PIL import Image

    def run(*arguments):
        subprocess.run([python, "-P", *map(str, arguments)], check=True)

    def ocrtool(*arguments):
        run("-m", "ocrtool", *arguments)

    def picture(name, text, font=fonts.SANS, size=32, **options):
        Path(name).parent.mkdir(exist_ok=True)
        fonts.save_page(name, text, font, size, margin=12, **options)
        Path(name).with_suffix(".gt.txt").write_text(text + "\n", "utf-8")

    chance = random.Random(0)
    numbers = [str(chance.randrange(10 ** chance.randint(1, 5))) for _ in range(2000)]
    Path("numbers.txt").write_text(" ".join(numbers))
    Path("digits.txt").write_text("0 1 2 3 4 5 6 7 8 9\n")
    picture("digits.png", "4071 95 28360", spacing=1)
    drawn = "--font", fonts.SANS, "--text"
    ocrtool("train", "classic", *drawn, "digits.txt", "--words", "digits.txt")
    ocrtool("train", "template", *drawn, "digits.txt", "--engine", "template")
    network = "--engine", "network", "--spec", SPEC, "--lines", 6000, "--learning-rate", 0.015
    ocrtool("train", "network", *drawn, "numbers.txt", *network)
    tuning = "--engine", "network", "--from", "network", "--lines", 200
    ocrtool("train", "tuned", *drawn, "numbers.txt", *tuning)
    run("-c", WITH_CROPS)

    for label, size in product("oO", (31, 32, 33)):  # nearly one scale
        Path("sized", f"U+{ord(label):04X}").mkdir(parents=True, exist_ok=True)
        fonts.save_page(f"sized/U+{ord(label):04X}/{size}.png", label, fonts.SANS, size, margin=12)
    ocrtool("train", "scale", "sized")
    picture("small.png", "o")
    picture("capital.png", "O")

    for label in "147":  # as unlike each other as handwriting is
        Path("hands", label).mkdir(parents=True)
        for number in range(12):
            face = chance.choice([fonts.SANS_BOLD, fonts.SERIF_ITALIC, fonts.SANS, fonts.SERIF])
            glyph = fonts.draw_page(label, face, 48, margin=8, angle=chance.uniform(-25, 25))
            Image.fromarray(np.array(glyph)).save(f"hands/{label}/{number}.png")
    ocrtool("train", "committee", "hands")
    picture("glyph.png", "4", size=48)

    Path("han.txt").write_text("河上有一座石桥。\n" * 5, "utf-8")
    ocrtool("langdata", "syllabic", "han.txt", "-o", "han")
    ocrtool("train", "syllabic", "--langdata", "han", "--font", HAN)
    picture("han.png", "河上有一座石桥", HAN)

    Path("words.txt").write_text('The red hen ran on, and 12 do not turn. "No one" had.\n' * 5)
    ocrtool("langdata", "hen", "words.txt", "-o", "langdata")

    for number in range(3):
        picture(f"lines/{number}.png", " ".join(numbers[number * 3 : number * 3 + 3]), size=20)
    run("-c", INTERRUPTED)

    picture("batch/a.png", "4071 95")
    ocrtool("batch", "batch", "-o", "batch/out", "-l", "classic", "-f", "txt,json,get.images")
    run(Path(__file__).resolve(), "--interface", "interface.json")


def sections_in(model):
    """The name and version of each of ocrtool's own sections."""
    data = model.read_bytes()
    headers = re.finditer(rb"ocrtool\0(.)\0", data, re.DOTALL)
    return {data[header.end() : header.end() + header[1][0] + 2] for header in headers}


def drop_repeated_models(folder):
    """A large model is not stored again while other stored models have all its sections."""
    for model in (folder / name for name in LARGE_MODELS):
        others = (path for path in folder.parent.glob("*/*.traineddata") if path != model)
        if sections_in(model) <= set().union(*map(sections_in, others)):
            model.unlink()
            for path in folder.glob(LARGE_MODELS[model.name]):
                path.unlink()


KEPT = [
    "*.traineddata", "*.checkpoint", "digits.*.*", "digits.png", "glyph.*", "han.png", "han.gt.txt",
    "langdata", "lines", "batch", "interface.json", "small.*", "capital.*",
]  # fmt: skip

if __name__ == "__main__":
    if sys.argv[1] == "--interface":
        rows = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in public_interface().items())
        Path(sys.argv[2]).write_text("{\n" + ",\n".join(rows) + "\n}\n")
        sys.exit()
    release, folder = Path(sys.argv[1]).absolute(), Path(sys.argv[2]).resolve()
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        write_all(release)
        for path in (path for pattern in KEPT for path in Path().glob(pattern)):
            shutil.move(path, folder)
    drop_repeated_models(folder)
