"""The classic engine for scripts with thousands of syllables (Smith, Antonova and Lee 2009, §4)."""
