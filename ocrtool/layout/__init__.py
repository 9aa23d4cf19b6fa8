"""From a grey page to its text lines in reading order."""
