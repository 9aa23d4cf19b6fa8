"""Finding lines with any network that marks their cores; `finder.py` is the way in."""
