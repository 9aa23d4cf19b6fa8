"""From an open image to a `Page`; `read_page.py` lists the stages."""
