"""File names in the make workflow. A stand-in for ocrtool records what the recipes hand it."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

import ocrtool

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")

RULES = Path(ocrtool.__file__).parent / "train" / "ocrtool.mk"
RECORDER = """#!/bin/sh
printf '%s\\n' "$@" >> calls
mkdir -p build/m/samples
case $1 in makebox) touch "$3.box";; box.train) mkdir -p "${3%/*}"; touch "$3.tr";; esac
touch build/m/unicharset build/m/inttemp build/m/normproto build/m/m.traineddata
"""
NAMES = ["a`>RAN`b", "o'brien", "p(1)", "R&D", "no#1", "10:30", "a=1", "a$b", "$(shell>RAN)"]
NAMES += [
    "a;b",
    "a|b",
    "100%",
    "a[1]",
    "a*",
    'q"',
    "a\\b",
    "a,b",
    "{a,b}",
    "é",
    "a_1",
    "a/1",
    "a.1",
]


@pytest.fixture
def make(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("scans/a").mkdir(parents=True)
    Path("recorder").write_text(RECORDER)
    Path("Makefile").write_text(
        "MODEL = m\nOCRTOOL = sh recorder\nSHEETS = $(wildcard scans/*.png scans/*/*.png -*.png)\n"
        f"include {RULES}\n"
    )
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "MFLAGS"))}

    def run(*arguments):
        Path("calls").write_text("")
        done = subprocess.run(["make", *arguments], env=environment, capture_output=True, text=True)
        return done.returncode, done.stderr, Path("calls").read_text().splitlines()

    return run


def touch(*names):
    for name in names:
        Path(name).touch()


@pytest.mark.parametrize("labels", [".box", ".gt.txt"])
@pytest.mark.parametrize("engine", ["shape", "network"])
def test_names_stay_text_and_share_no_target(make, engine, labels):
    stems = [*(f"scans/{name}" for name in NAMES), "./-a"]
    touch(*(stem + suffix for stem in stems for suffix in (".png", labels)))
    status, errors, calls = make(f"ENGINE={engine}")
    assert (status, errors) == (0, "") and not Path("RAN").exists()
    assert {f"{stem}.png" for stem in stems} <= set(calls)
    assert engine == "network" or len({c for c in calls if c.endswith(".tr")}) == len(stems)
    assert make(f"ENGINE={engine}") == (0, "", [])
    os.utime(f"scans/10:30{labels}", (2e9, 2e9))
    assert "scans/10:30.png" in make(f"ENGINE={engine}")[2]


@pytest.mark.parametrize("setting", ["FONTS", "TEXT", "WORDS", "TESTS"])
def test_the_other_settings_stay_text_too(make, setting):
    touch("it's`>RAN`#1:(a).x")
    status, errors, calls = make("evaluate", "FONTS=A", "TESTS=t", f"{setting}=it*.x")
    assert (status, errors) == (0, "") and "it's`>RAN`#1:(a).x" in calls
    assert not Path("RAN").exists()


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("FONTS=A", "scans/my scan.png: make cannot hold"),
        ("SHEETS=a(1)", "a(1): make takes"),
        ("SHEETS=R&D.png", "R&D.gt.txt: no such file"),
        ("MODEL=a;b", "a;b: make cannot build"),
        ("BUILD=my build", "my build: make cannot build"),
    ],
)
def test_a_name_that_make_cannot_hold_is_refused_first(make, setting, cause):
    touch("scans/my scan.png", "R&D.png", "a(1)")
    status, errors, calls = make(setting)
    assert status and cause in errors and not calls and not Path("build").exists()


def test_a_recipe_keeps_its_corpus_as_text(make):
    root = Path(__file__).parents[2]
    Path("ocrtool").symlink_to(RULES.parents[1])
    Path("langdata/x").mkdir(parents=True)
    Path("langdata/x/x.mk").write_text("RECIPES = x\nx_CORPUS = $(wildcard scans/*.txt)\n")
    touch("scans/a`>RAN`:#.txt", "langdata/x/fonts.txt")
    Path("Makefile").write_text(f"include langdata/x/x.mk {root}/langdata/rules.mk\n")
    status, errors, calls = make("x", "OCRTOOL=sh recorder", "BIN=true ")
    assert (status, errors) == (0, "") and "scans/a`>RAN`:#.txt" in calls
    assert not Path("RAN").exists()
