"""What `--psm 0` and `--psm 2` report. Clients parse these lines, so none may be added."""

from ocrtool.errors import InputError
from ocrtool.output.writer import RecognizedPage, Utf8Writer


class TooLittleTextError(InputError):
    """The orientation of a page cannot be told."""


class OrientationWriter(Utf8Writer):
    suffix = ".osd"

    def render(self, recognized: RecognizedPage) -> str:
        found = recognized.page.orientation
        if found is None:
            raise TooLittleTextError(
                f"{recognized.page.source}: too few characters to tell its orientation; "
                "lower -c min_characters_to_try"
            )
        return (
            f"Page number: {recognized.index}\n"
            f"Orientation in degrees: {-found.rotate % 360}\n"
            f"Rotate: {found.rotate}\n"
            f"Orientation confidence: {found.confidence:.2f}\n"
            f"Script: {found.script}\n"
            f"Script confidence: {found.script_confidence:.2f}\n"
        )


class SkewWriter(Utf8Writer):
    suffix = ""  # it goes to standard error

    def render(self, recognized: RecognizedPage) -> str:
        page = recognized.page
        if not any(block.kind == "text" for block in page.blocks):
            return ""
        quarter_turns = -page.orientation.rotate % 360 // 90 if page.orientation else 0
        return (
            f"Orientation: {quarter_turns}\nWritingDirection: 0\nTextlineOrder: 2\n"
            f"Deskew angle: {round(-page.skew, 4) or 0.0:.4f}\n"
        )
