"""A PDF's own text, used in place of recognition where the page's pixels bear it out."""
