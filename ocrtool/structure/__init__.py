"""The last stage: from the cells that were read, and rules and pictures, to a page's blocks."""
