"""Tesseract's tools for training networks, as thin steps over `train/network`."""
