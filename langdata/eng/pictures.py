"""Pictures without text, from Debian's wallpapers and icon themes."""

import re
from pathlib import Path

import numpy as np
from drawing.backgrounds import Pictures
from PIL import Image

WALLPAPERS, ICONS = Path("/usr/share/backgrounds"), Path("/usr/share/icons")
# These show letters, or are shaped like a character of the alphabet.
LIKE_TEXT = re.compile(
    "format|font|text|keyboard|accessories|check|radio|select|ok|list-|go-|pan-|arrow|close|star|music"
    "|audio-x|help|question|info|warning|error|important|zoom|value|media-|window|edit-|office|sort"
    "|cellular|hardware|dialog|key|locale|terminal|calendar|stop|unavailable|bluetooth|view-|script"
)


def load_photographs(mode: str) -> list[np.ndarray]:
    paths = [*sorted(WALLPAPERS.glob("*_by_*.jpg")), *sorted(WALLPAPERS.glob("mate/nature/*.jpg"))]
    photographs = []
    for path in paths:
        with Image.open(path) as image:
            image.thumbnail((1200, 1200))
            photographs.append(np.asarray(image.convert(mode)))
    return photographs


def load_pictures() -> Pictures:
    icons = []
    for path in sorted([*ICONS.glob("Adwaita/48x48/*/*.png"), *ICONS.glob("Tango/32x32/*/*.png")]):
        if not path.is_symlink() and not LIKE_TEXT.search(path.name):
            gray, alpha = np.float32(Image.open(path).convert("LA")).transpose(2, 0, 1)
            ink = alpha if "symbolic" in path.name else alpha * (1 - gray / 255)
            icons.append(np.uint8(ink * (255 / max(ink.max(), 1))))
    return Pictures(load_photographs("L"), icons)
