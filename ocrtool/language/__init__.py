"""What a recognizer knows about text: dictionaries, patterns, ambiguities, n-grams, scripts."""
