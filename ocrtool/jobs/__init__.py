"""Many pages and many files: from inputs to written outputs."""
