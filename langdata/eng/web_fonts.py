"""Fetches the families of `web_fonts.txt` with npm, and keeps a few faces of each.

    python langdata/eng/web_fonts.py FOLDER

FOLDER gets a folder for each kind, and `credits.md`: the makers, by licence, for CREDITS.md.
"""

import json
import re
import subprocess
import sys
import tarfile
import tempfile
from collections import defaultdict
from pathlib import Path

from ocrtool.train.render.fonts import Face, find_font

LIST = Path(__file__).with_suffix(".txt")
FACES = ("300-normal", "400-normal", "400-italic", "700-normal", "700-italic", "900-normal")


def families() -> dict[str, list[str]]:
    _, *parts = re.split(r"\[(\w+)\]", LIST.read_text("utf-8"))
    return dict(zip(parts[::2], map(str.split, parts[1::2]), strict=True))


def web_faces(folder: Path, kind: str) -> list[Face]:
    return [find_font(str(path)) for path in sorted((folder / kind).glob("*.woff"))]


def fetch(names: list[str], target: Path) -> None:
    """Writes NAME.json last, so that a family which has it is complete."""
    with tempfile.TemporaryDirectory() as scratch:
        command = ["npm", "pack", "--silent", *(f"@fontsource/{name}@5" for name in names)]
        packed = subprocess.run(command, cwd=scratch, check=True, stdout=subprocess.PIPE, text=True)
        for name, file in zip(names, packed.stdout.split(), strict=True):
            wanted = {f"{name}-latin-{face}.woff" for face in FACES}
            with tarfile.open(Path(scratch, file), "r|gz") as archive:
                for member in archive:
                    if (own := Path(member.name).name) in wanted:
                        (target / own).write_bytes(archive.extractfile(member).read())
                    elif member.name == "package/metadata.json":
                        metadata = archive.extractfile(member).read()
            (target / f"{name}.json").write_bytes(metadata)


def credits_table(folder: Path) -> str:
    by_licence = defaultdict(list)
    for path in sorted(folder.glob("*/*.json"), key=lambda path: path.name):
        metadata = json.loads(path.read_text("utf-8"))
        by_licence[metadata["license"]["type"].replace("mit", "MIT")].append(
            f"{metadata['family']} ({maker(metadata)})"
        )
    return "".join(f"| {name} | {'; '.join(fonts)} |\n" for name, fonts in by_licence.items())


def maker(metadata: dict) -> str:
    """The holder that the family's copyright notice names."""
    notice = re.split(
        r"(?i),? with reserved|(all|some) rights|licensed|\S+\.ttf",
        metadata["license"]["attribution"],
    )[0]
    notice = re.sub(r"(?i)\(c\)|©|copyright|\b(19|20)\d\d\b|\bby\b", "", notice)
    return (
        " ".join(re.split(r"[(<]|http|www|\S+@", notice)[0].split()).strip(" ,.-") or "its authors"
    )


def main(folder: Path) -> None:
    for kind, names in families().items():
        (target := folder / kind).mkdir(parents=True, exist_ok=True)
        if missing := [name for name in names if not (target / f"{name}.json").exists()]:
            fetch(missing, target)
    (folder / "credits.md").write_text(credits_table(folder), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
