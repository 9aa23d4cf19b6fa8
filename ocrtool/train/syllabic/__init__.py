"""Training what `shape.syllabic` reads with, from fonts and counts of words."""
