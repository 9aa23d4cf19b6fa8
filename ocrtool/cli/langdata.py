"""`ocrtool langdata`."""

from pathlib import Path

import click

from ocrtool.cli.training_tools import PATH
from ocrtool.train.langdata import DEFAULT_WORDS

_EXAMPLES = """\b
Examples:
  ocrtool langdata ell novels/ news.txt.gz --inflect
  ocrtool train ell --langdata ell --font 'DejaVu Serif' --font 'DejaVu Sans'
"""


@click.command(epilog=_EXAMPLES)
@click.argument("name")
@click.argument("corpus", nargs=-1, required=True, type=PATH, metavar="CORPUS...")
@click.option(
    "-o", "folder", type=PATH, metavar="DIR", help="The folder to write to. Default: NAME."
)
@click.option(
    "--characters",
    type=click.IntRange(1),
    metavar="N",
    help="Keep the N commonest letters, with their capitals. Default: all but the rarest.",
)
@click.option("--include", default="", metavar="CHARS", help="Add these to the alphabet.")
@click.option("--exclude", default="", metavar="CHARS", help="Keep these out of the alphabet.")
@click.option(
    "--words",
    type=click.IntRange(1),
    default=DEFAULT_WORDS,
    metavar="N",
    help=f"Keep the N commonest words. Default: {DEFAULT_WORDS}.",
)
@click.option("--inflect", is_flag=True, help="Add word forms that the corpus lacks.")
def langdata(
    name: str,
    corpus: tuple[Path, ...],
    folder: Path | None,
    characters: int | None,
    include: str,
    exclude: str,
    words: int,
    inflect: bool,
) -> None:
    """Derive a language's alphabet, word lists, patterns, n-grams and training text.

    A CORPUS is running text, or a list with a word and its count on each line; a folder of those;
    or - for standard input. It may be of any size, and compressed as .gz, .bz2 or .xz.
    'ocrtool train NAME --langdata DIR' makes a model of the result.
    """
    from tqdm import tqdm

    from ocrtool.train.langdata.derivation import Options, make_langdata

    folder = folder or Path(name)
    options = Options(characters, include, exclude, words, inflect)
    with tqdm(disable=None, leave=False, unit=" characters", unit_scale=True) as bar:
        derivation = make_langdata(name, corpus, folder, options, bar.update)
    click.echo(f"{folder / name}.*: written\n{derivation}".encode(errors="backslashreplace"))
