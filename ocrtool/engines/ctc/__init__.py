"""From the class scores of any network trained with CTC to words; `reader.py` is the way in."""
