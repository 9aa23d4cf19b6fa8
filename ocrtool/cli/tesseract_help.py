"""The banner and help of the `tesseract` shim."""

from ocrtool import __version__

SHORT = """\
Usage:
  tesseract IMAGE OUTBASE [options...] [config...]
  tesseract --help | --help-extra | --version | --list-langs

This is ocrtool, standing in for Tesseract.

  IMAGE            An image, a PDF, a text file that lists them, or stdin.
  OUTBASE          Each format adds its suffix to this; stdout prints them instead.
  -l LANG[+LANG]   The models to read with.
  config           txt, tsv, hocr, alto, page, pdf, json, md, html, csv, makebox, digits,
                   or a file of variables.

Options must come before the first config."""

PAGE_MODES = """\
Page segmentation modes (--psm):
  0    Only the orientation and script.
  1    A whole page, with its orientation.
  2    Only the layout: prints the skew.
  3    A whole page. (Default)
  4    One column of text in any sizes.
  5    One block of vertical text.
  6    One block of text.
  7    One line.
  8    One word.
  9    One word inside a circle.
 10    One character.
 11    Scattered text, in any order.
 12    Scattered text, with the orientation.
 13    One line, taken as it is."""

ENGINE_MODES = """\
OCR Engine modes (--oem):
  0    The classic (legacy) engine.
  1    The LSTM network.
  2    Both.
  3    The best that the model holds. (Default)"""

EXTRA = f"""\
{SHORT}

Further options:
  --psm N                What the image holds; see below.
  --oem N                The engine; see below.
  --tessdata-dir DIR     Look for models in this folder alone.
  --user-words FILE      Expected words, one a line.
  --user-patterns FILE   Expected patterns, one a line.
  --dpi N                The resolution to state in hOCR and PDF.
  --loglevel LEVEL       WARN, ERROR, FATAL and OFF silence the page counter.
  -c NAME=VALUE          Set a variable; --print-parameters lists them.

{PAGE_MODES}

{ENGINE_MODES}"""

# pytesseract cuts the version at the first space, so line two must begin with one.
BANNER = f"tesseract 5.3.0\n ocrtool {__version__}"

FIXED_ANSWERS = {
    "-v": BANNER,
    "--version": BANNER,
    "-h": SHORT,
    "--help": SHORT,
    "--help-extra": EXTRA,
    "--help-psm": PAGE_MODES,
    "--help-oem": ENGINE_MODES,
}
