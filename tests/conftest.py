"""Shared test set-up: seeded property tests, and the rule for tests against real Tesseract."""

import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

pytest_plugins = ["cli_support"]

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


def _missing(what):
    """Skip on a developer's machine; fail where the comparison must run."""
    if os.environ.get("OCRTOOL_REQUIRE_TESSERACT"):
        pytest.fail(f"{what} is required but missing")
    pytest.skip(f"{what} is not installed")


def pytest_runtest_setup(item):
    if item.get_closest_marker("tesseract") and not shutil.which("mftraining"):
        _missing("Tesseract with its training tools")
    for marker in item.iter_markers("needs"):
        if not shutil.which(marker.args[0]):
            _missing(marker.args[0])


@pytest.fixture(scope="session")
def stock_classic():
    """The folder with Tesseract's stock `eng` that still holds the classic engine."""
    folder = Path(os.environ.get("OCRTOOL_STOCK_CLASSIC", "build/stock"))
    if not (folder / "eng.traineddata").exists():
        _missing("Tesseract's stock classic model (OCRTOOL_STOCK_CLASSIC)")
    return folder.resolve()
