"""Plain text."""

from ocrtool.output.writer import RecognizedPage, Utf8Writer
from ocrtool.settings import Settings


class TextWriter(Utf8Writer):
    suffix = ".txt"

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.separator = self.options.page_separator

    def render(self, recognized: RecognizedPage) -> str:
        if not (self.options.by_position or self.options.wide_spaces):
            return recognized.page.text
        from ocrtool.output.spacing import text_by_position, with_wide_spaces

        if self.options.by_position:
            return text_by_position(recognized.page)
        return "\n".join(
            "".join(with_wide_spaces(line) + "\n" for line in paragraph.lines)
            for paragraph in recognized.page.paragraphs
        )
