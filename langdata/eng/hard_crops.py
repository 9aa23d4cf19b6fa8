"""Kinds of crop that the strong network meets only in its last stage."""

import cv2
import numpy as np
from drawing import camera
from drawing.screen import on_screen
from drawing.training_lines import SceneCrops, ScreenLines

from ocrtool.support.arrays import Gray
from ocrtool.train.network.batches import Sample
from ocrtool.train.network.framing import as_crop, in_any_framing
from ocrtool.train.render.randomness import Randomness


class ChangedScenes(SceneCrops):
    def sample(self, height: int, rng: Randomness) -> Sample | None:
        line, other = (self.setter.set(self.text.paragraph(rng), rng) for _ in "ab")
        if not line:
            return None
        gray = camera.photographed(line, other if rng.happens(0.5) else None, self.pictures, rng)
        return as_crop(self.changed(gray, rng), line.text, height, rng)

    def changed(self, gray: Gray, rng: Randomness) -> Gray:
        raise NotImplementedError


class SquaredCharacters(ChangedScenes):
    """Cut closely, at times turned, and scaled to a square, as collections of characters are."""

    def changed(self, gray: Gray, rng: Randomness) -> Gray:
        rows, columns = gray.shape
        angle, zoom = rng.gauss(0, 16) * rng.happens(0.35), rng.uniform(0.95, 1.15)
        middle = columns * rng.gauss(0.5, 0.1), rows * rng.gauss(0.5, 0.1)
        matrix = cv2.getRotationMatrix2D(middle, angle, zoom)
        turned = cv2.warpAffine(gray, matrix, (columns, rows), borderMode=cv2.BORDER_REPLICATE)
        return cv2.resize(turned, (round(48 * rng.between(0.9, 1.4)), 48))


class ObscuredScenes(ChangedScenes):
    """On a busy picture, or behind something that covers the top or the foot of a few letters."""

    def changed(self, gray: Gray, rng: Randomness) -> Gray:
        rows, columns = gray.shape
        busy = self.pictures.texture(gray.shape, rng) * (gray.std() * rng.uniform(0.3, 0.8))
        if rng.happens(0.5):
            is_ground = (gray - float(gray.min())) / max(float(np.ptp(gray)), 1)
            return np.uint8((gray + busy * is_ground).clip(0, 255))
        middle = rng.randrange(columns), rng.choice((0, rows))
        axes = (
            round(min(rows * rng.uniform(0.2, 1), columns / 4)),
            round(rows * rng.uniform(0.2, 0.45)),
        )
        cover = cv2.ellipse(np.zeros_like(gray), middle, axes, rng.gauss(0, 15), 0, 360, (1,), -1)
        return np.uint8(
            np.where(cover, busy + rng.uniform(*np.quantile(gray, (0, 1))), gray).clip(0, 255)
        )


class LegendEntries(ScreenLines):
    """Before the text stands a sample of a curve, with a marker or too long for a dash."""

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        if not (line := self.setter.set(" ".join(self.text.line(rng).split()[:3]), rng)):
            return None
        ascent, has_marker = line.proportions.ascent, rng.happens(0.75)
        length = round(ascent * rng.uniform(1.3 if has_marker else 2.2, 3.8))
        end = cv2.boundingRect(line.coverage)[0] + length
        gap = round(ascent * rng.between(0.1, 0.9))
        coverage = np.pad(line.coverage, ((0, 0), (length + gap, 0)))
        y, shade = round(line.baseline - ascent * rng.uniform(0.3, 0.5)), (rng.uniform(130, 255),)
        pen = round(ascent * rng.between(0.06, 0.25)) + 1
        cv2.line(coverage, (end - length, y), (end, y), shade, pen)
        if has_marker:
            corners, reach = rng.choice((3, 4, 4, 16)), ascent * rng.uniform(0.25, 0.55)
            angles = np.pi * (2 * np.arange(corners) + rng.choice((0, 1))) / corners
            marker = np.c_[end - length / 2 + reach * np.sin(angles), y - reach * np.cos(angles)]
            cv2.fillPoly(coverage, [np.int32(marker)], shade)
        shown = on_screen(line._replace(coverage=coverage), self.pictures, rng)
        return in_any_framing(shown, line.text, height, rng, self.crops)
