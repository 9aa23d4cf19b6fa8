"""Labels, unicharsets and word graphs."""
