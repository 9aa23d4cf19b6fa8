"""Shared test set-up: seeded property tests, and the rules for tests that need more installed."""

import os
import shutil
import signal
from pathlib import Path

import pytest
from hypothesis import settings

pytest_plugins = ["cli_support"]

if "PYTEST_XDIST_WORKER" in os.environ:  # each worker has one core, also for PyTorch
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

# A run in a shell's background ignores Ctrl-C, and so would the programs that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _unskipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _unskipped((yield))


def _unskipped(report):
    """What a developer's machine may skip fails in CI."""
    if report.skipped and os.environ.get("OCRTOOL_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"may not be skipped: {report.longrepr}"
    return report


def _missing(what):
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
