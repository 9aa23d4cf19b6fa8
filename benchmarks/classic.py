"""What each part of the classic engine contributes, and how far its confidences can be trusted.

Each image needs its true text beside it, as NAME.gt.txt. Layout runs once, so the CPU seconds are
those of recognition alone.

    python benchmarks/classic.py pages --ignore-case
    python benchmarks/classic.py letters --psm 6 --tessdata-dir build/stock
"""

import argparse
import re
import time
from pathlib import Path

from compare import error_percent, pages_in, words_of
from rapidfuzz.distance import Levenshtein

from ocrtool.engines.classic.engine import ClassicEngine
from ocrtool.image.inputs import zones_beside
from ocrtool.image.opening import open_pages
from ocrtool.layout.ink.finder import analyze
from ocrtool.models import read_model
from ocrtool.settings.variables import configure

SWITCHES = {
    "nothing": (),
    "chopper": ("chop_enable",),
    "associator": ("wordrec_enable_assoc",),
    "dictionaries": ("load_system_dawg", "load_freq_dawg", "load_punc_dawg", "load_number_dawg"),
    "n-grams": ("language_model_ngram_on",),
    "adaptation": ("classify_enable_learning",),
    "discriminant": ("ocrtool_discriminant",),
}
SURE = 90


def lines_of(image, settings):
    (scan,) = open_pages(image, image.name, settings)
    zones = zones_beside(image, settings.page_mode)
    return list(analyze(scan.gray, settings.page_mode, settings, zones).lines)


def verdicts(truth, words, ignore_case):
    """(confidence, whether it is right) of each word. Spaces, hyphens and quotes do not count."""

    def plain(text):
        return re.sub("[-'\"]", "", "".join(words_of(text, ignore_case)))

    parts = [plain(word.text) for word in words]
    wrong = {edit.dest_pos for edit in Levenshtein.editops(plain(truth), "".join(parts))}
    end = 0
    for word, part in zip(words, parts, strict=True):
        start, end = end, end + len(part)
        if part:
            yield word.confidence, wrong.isdisjoint(range(start, end))


def report_confidence(truths, pages, ignore_case):
    judged = [
        verdict
        for truth, page in zip(truths, pages, strict=True)
        for verdict in verdicts(truth, [word for line in page for word in line], ignore_case)
    ]
    sure = [right for confidence, right in judged if confidence >= SURE]
    share, right = len(sure) / max(len(judged), 1), sum(sure) / max(len(sure), 1)
    print(f"{share:.1%} of the words have a confidence of {SURE} or more; {right:.2%} are right")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--psm", default="3")
    parser.add_argument("--tessdata-dir", type=Path)
    parser.add_argument("--ignore-case", action="store_true")
    parser.add_argument("--off", nargs="+", choices=SWITCHES, default=list(SWITCHES))
    options = parser.parse_args()
    mode = {"tessedit_pageseg_mode": options.psm}
    images, model = pages_in(options.folder), read_model("eng", options.tessdata_dir)
    truths = [image.with_suffix(".gt.txt").read_text("utf-8-sig") for image in images]
    layouts = [lines_of(image, configure(mode)) for image in images]
    for part in options.off:
        recognizer = ClassicEngine(model, configure(mode | dict.fromkeys(SWITCHES[part], "0")))
        started = time.process_time()
        pages = [recognizer.read(lines) for lines in layouts]
        seconds = time.process_time() - started
        texts = ["\n".join(" ".join(word.text for word in line) for line in page) for page in pages]
        error = error_percent(truths, texts, ignore_case=options.ignore_case)
        print(f"{part + ' off':18}{error:6.2f} % error{seconds:8.1f} CPU s", flush=True)
        if part == "nothing":
            report_confidence(truths, pages, options.ignore_case)


if __name__ == "__main__":
    main()
