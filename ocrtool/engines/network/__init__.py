"""The line networks of Tesseract 4 and 5 (`--oem 1`)."""
