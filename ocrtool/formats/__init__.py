"""Tesseract's files, one module each: bytes to plain records and back, no algorithms."""
