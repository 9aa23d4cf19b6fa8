"""ocrtool: an OCR engine that reads and writes Tesseract's models and training files."""

__version__ = "0.1.0"
