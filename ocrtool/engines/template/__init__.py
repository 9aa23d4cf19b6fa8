"""The template recognizer: bitmap correlation for one fixed typeface, after Leptonica's."""
