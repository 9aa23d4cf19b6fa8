from ocrtool.formats.inttemp import Templates
from ocrtool.support.arrays import Bytes, Floats, Ints

class Matcher:
    def __init__(
        self, templates: Templates, class_starts: Ints, classes: Ints, level: int
    ) -> None: ...
    def match(
        self, points: Bytes, starts: Ints, unichars: Ints, limits: Floats | None = None
    ) -> tuple[Floats, Ints, Ints]: ...
