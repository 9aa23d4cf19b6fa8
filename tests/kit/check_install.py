"""Checks an installed ocrtool, with no test packages: python check_install.py sample.png"""

import difflib
import subprocess
import sys
import sysconfig
import tempfile
import urllib.request
from pathlib import Path

import ocrtool


def check_editor(command, image):
    arguments = [command, "edit", image, "--no-browser"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as editor:
        try:
            address = editor.stdout.readline().strip()
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert b"static/main.js" in direct.open(address).read()
            assert b"import" in direct.open(address + "static/main.js").read()
        finally:
            editor.terminate()


def check(image):
    truth = image.with_suffix(".gt.txt").read_text("utf-8").split()
    package = Path(ocrtool.__file__).parent
    assert package.is_relative_to(sysconfig.get_path("platlib")), f"{package} is not installed"
    for name in ("py.typed", "train/ocrtool.mk", "train/names.mk", "train/characters.txt"):
        assert (package / name).exists() and not (package / name).is_symlink(), name
    command = Path(sysconfig.get_path("scripts"), "ocrtool")
    with tempfile.TemporaryDirectory() as folder:

        def output(*arguments):
            return subprocess.check_output(arguments, cwd=folder, encoding="utf-8")

        check_editor(command, image)
        bundled = ["--tessdata-dir", package / "tessdata"]
        shim = Path(folder, output(command, "shim", "bin").strip())
        readings = {
            "ocrtool recognize": output(command, "recognize", image, "-", *bundled),
            "the stand-in": output(shim, image, "-", "-c", "textord_heavy_nr=0"),
            "ocrtool.recognize": ocrtool.recognize(image).text,
        }
    for way, text in readings.items():
        share = difflib.SequenceMatcher(None, truth, text.split(), autojunk=False).ratio()
        assert share > 0.95, f"{way} read:\n{text}"
        print(f"{way}: {share:.0%} of the words right")


if __name__ == "__main__":
    check(Path(sys.argv[1]).resolve())
