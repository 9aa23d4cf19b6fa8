"""A new language from a text corpus and fonts (Smith, Antonova and Lee 2009, §5).

`derivation.py` turns a corpus into the files of `folder.py`; `model.py` turns those and fonts into
a model. What a script is like is asked of Unicode's properties, never of a language's name.
"""

DEFAULT_WORDS = 200_000
