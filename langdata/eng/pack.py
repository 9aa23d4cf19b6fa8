"""Puts the two networks into one model.

python langdata/eng/pack.py FOR_PRINT FOR_CROPS OUTPUT
"""

import sys
from pathlib import Path

from ocrtool.formats.crops import with_crop_network
from ocrtool.formats.traineddata import format_traineddata, read_traineddata
from ocrtool.support.files import write_file

if __name__ == "__main__":
    for_print, for_crops = (read_traineddata(Path(name)) for name in sys.argv[1:3])
    write_file(
        Path(sys.argv[3]), format_traineddata(with_crop_network(for_print, for_crops.components))
    )
