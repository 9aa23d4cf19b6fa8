"""From fonts, box files and glyph images to labelled glyphs."""
