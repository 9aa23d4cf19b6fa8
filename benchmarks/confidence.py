"""How many words have a confidence of 90 or more, and how many of those the true text has.

    python benchmarks/confidence.py FOLDER PSM

Words are compared without case and punctuation, wherever they stand on the page.
"""

import re
import sys
from collections import Counter
from pathlib import Path

from compare import pages_in, truth_of

import ocrtool

SURE = 90


def runs_of(text):
    return re.findall(r"[^\W_]+", text.casefold())


def main(folder, psm):
    reader, counts = ocrtool.Reader(psm=int(psm)), Counter()
    for image in pages_in(Path(folder)):
        truth = set(runs_of(truth_of(image)))
        for word in reader.read(image).words:
            if runs := runs_of(word.text):
                counts[word.confidence >= SURE, truth.issuperset(runs)] += 1
    sure = counts[True, True] + counts[True, False]
    print(f"{sure / counts.total():.1%} are sure; {counts[True, True] / sure:.2%} of them right")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) == 3 else sys.exit(__doc__)
