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

from compare import pages_in, truth_of
from rapidfuzz.distance import Levenshtein

from ocrtool.engines.classic.engine import ClassicEngine
from ocrtool.image.inputs import zones_beside
from ocrtool.image.opening import open_pages
from ocrtool.layout.ink.finder import find_ink_lines
from ocrtool.layout.textline import TextLine
from ocrtool.models import read_model
from ocrtool.settings.variables import configure
from ocrtool.train.check.scoring import Scoring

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
    return list(find_ink_lines(scan.gray, settings.page_mode, settings, zones))


def verdicts(truth, words, scoring):
    """(confidence, whether it is right) of each word. Spaces, hyphens and quotes do not count."""

    def plain(text):
        return re.sub(r"[-'\"\s]", "", "".join(scoring.symbols(text)))

    parts = [plain(word.text) for word in words]
    wrong = {edit.dest_pos for edit in Levenshtein.editops(plain(truth), "".join(parts))}
    end = 0
    for word, part in zip(words, parts, strict=True):
        start, end = end, end + len(part)
        if part:
            yield word.confidence, wrong.isdisjoint(range(start, end))


def report_confidence(truths, pages, scoring):
    judged = [
        verdict
        for truth, page in zip(truths, pages, strict=True)
        for verdict in verdicts(truth, [word for line in page for word in line], scoring)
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
    parser.add_argument("--wildcard", action="store_true")
    parser.add_argument("--off", nargs="+", choices=SWITCHES, default=list(SWITCHES))
    options = parser.parse_args()
    mode = {"tessedit_pageseg_mode": options.psm}
    images, model = pages_in(options.folder), read_model("eng", options.tessdata_dir)
    truths = list(map(truth_of, images))
    scoring = Scoring("characters", options.ignore_case, wildcard=options.wildcard)
    layouts = [lines_of(image, configure(mode)) for image in images]
    for part in options.off:
        recognizer = ClassicEngine(model, configure(mode | dict.fromkeys(SWITCHES[part], "0")))
        started = time.process_time()
        pages = [recognizer.read([*map(TextLine.of, lines)]) for lines in layouts]
        seconds = time.process_time() - started
        texts = ["\n".join(" ".join(word.text for word in line) for line in page) for page in pages]
        error = scoring.error(truths, texts)
        print(f"{part + ' off':18}{error:6.2f} % error{seconds:8.1f} CPU s", flush=True)
        if part == "nothing":
            report_confidence(truths, pages, scoring)


if __name__ == "__main__":
    main()
