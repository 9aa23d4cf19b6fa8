"""Matching a transcript to the lines and glyphs of its page."""
