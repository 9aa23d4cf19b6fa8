"""How a PDF's own text comes out, and what it saves. Needs Poppler's pdftotext.

python benchmarks/pdf_text.py COUNT FILE.pdf...

reads COUNT random pages, one from each file in turn, with the text and from the pixels alone. A
word is a run of letters and digits. It counts if PDFium and Poppler both find it in the file.
"""

import random
import re
import subprocess
import sys
import time
import unicodedata
from collections import Counter
from itertools import cycle, islice

import pypdfium2

import ocrtool


def words(text):
    return Counter(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text)))


def main(count, files):
    rng, found, seconds, total = random.Random(0), Counter(), Counter(), 0
    for file in islice(cycle(files), count):
        document = pypdfium2.PdfDocument(file)
        page = str(rng.randrange(len(document)) + 1)
        poppler = subprocess.check_output(
            ["pdftotext", "-layout", "-f", page, "-l", page, file, "-"]
        )
        pdfium = document[int(page) - 1].get_textpage().get_text_range()
        stated = words(poppler.decode()) & words(pdfium)
        total += stated.total()
        for own in (1, 0):
            reader = ocrtool.Reader(variables={"ocrtool_pdf_text": own, "ocrtool_pages": page})
            started = time.process_time()
            found[own] += (stated & words(reader.read(file).text)).total()
            seconds[own] += time.process_time() - started
    for own, name in ((1, "own text"), (0, "pixels")):
        print(f"{name}: {found[own] / total:.2%} of {total} words, {seconds[own]:.1f} CPU seconds")


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:])
