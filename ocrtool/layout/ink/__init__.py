"""The ink finder: lines from the connected components of a binarized page."""
