"""Training what `engines/classic/syllabic` reads with, from fonts and counts of words."""
