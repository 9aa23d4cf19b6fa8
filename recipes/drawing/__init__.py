"""Seeded images with exact truth, for the tests, the benchmarks and the fitting of the judge.

`short.py` draws a few characters or words on a plain ground, and `pages.py` whole pages.
`training_lines.py` draws the screen text and signs that the bundled networks learn from.
"""
