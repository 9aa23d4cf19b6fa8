"""Puts the two networks into one model, with the n-grams of `ngrams.py`.

python langdata/eng/pack.py FAST STRONG NGRAMS OUTPUT
"""

import sys
from pathlib import Path

import numpy as np

from ocrtool.formats.crops import with_strong_network
from ocrtool.formats.ngrams import with_ngrams
from ocrtool.formats.traineddata import format_traineddata, read_traineddata
from ocrtool.support.files import write_file

if __name__ == "__main__":
    fast, strong = (read_traineddata(Path(name)) for name in sys.argv[1:3])
    components = with_ngrams(with_strong_network(fast, strong.components), np.load(sys.argv[3]))
    write_file(Path(sys.argv[4]), format_traineddata(components))
