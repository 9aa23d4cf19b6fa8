"""Reads an image as exactly one character, however many pieces of ink it has."""

from collections.abc import Sequence

from ocrtool.arrays import Ink
from ocrtool.page import Box, Candidate, Glyph, Word
from ocrtool.shape import features
from ocrtool.shape.classifier import Classifier
from ocrtool.shape.confidence import glyph_confidences
from ocrtool.shape.outlines import trace_images


def read_character(ink: Ink, classifier: Classifier, texts: Sequence[str]) -> tuple[Word, ...]:
    """A lone glyph has no baseline or x-height, so only its shape and proportions count."""
    box = Box(*trace_images([ink]).boxes[0].tolist())
    if not box.height:
        return ()
    choices = classifier.classify(features.extract([ink], box.bottom, box.height), on_line=False)
    unichars, confidences = choices.unichars[0], glyph_confidences(choices.distances[0])
    found = zip(unichars.tolist(), confidences.tolist(), strict=True)
    candidates = [Candidate(texts[unichar], weight) for unichar, weight in found if unichar >= 0]
    if not candidates:  # dust, whose outlines are too small to have features
        candidates = [Candidate(texts[int(classifier.allowed.argmax())], 0.0)]
    best, *others = candidates
    return (Word((Glyph(best.text, box, best.confidence, tuple(others)),), best.confidence),)
