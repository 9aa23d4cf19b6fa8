"""The table of commands, and the options that need none."""

import sys
from importlib import import_module
from pathlib import Path

import click

from ocrtool import __version__
from ocrtool.cli import TRAINING_TOOLS
from ocrtool.cli.guard import INTERRUPTED, PIPE_CLOSED, complain
from ocrtool.cli.tool_flags import respelled

# name -> "module:function" within ocrtool.cli. A module imports slow things inside its commands.
COMMANDS = {
    "recognize": "recognize:recognize",
    "batch": "batch:batch",
    "models": "models:models",
    "shim": "shim:shim",
    "serve": "serve:serve",
    "train": "train:train",
    "edit": "edit:edit",
    "langdata": "langdata:langdata",
    "eval": "evaluate:evaluate",
    "inspect": "inspect:inspect",
    "makebox": "makebox:makebox",
    "text2image": "text2image:text2image",
    "box.train": "training_tools:box_train",
    "unicharset_extract": "training_tools:unicharset_extract",
    "shapeclustering": "training_tools:shapeclustering",
    "mftraining": "training_tools:mftraining",
    "cntraining": "training_tools:cntraining",
    "combine": "training_tools:combine",
    "wordlist2dawg": "training_tools:wordlist2dawg",
    "dawg2wordlist": "training_tools:dawg2wordlist",
    "set_unicharset_properties": "lstm_tools:set_unicharset_properties",
    "merge_unicharsets": "lstm_tools:merge_unicharsets",
    "lstm.train": "lstm_tools:lstm_train",
    "combine_lang_model": "lstm_tools:combine_lang_model",
    "lstmtraining": "lstm_tools:lstmtraining",
    "lstmeval": "lstm_tools:lstmeval",
}

# Tesseract's spellings, which `--help` does not list.
ALIASES = {
    "unicharset_extractor": "unicharset_extract",
    "combine_tessdata": "combine",
}

_TOOLS = {ALIASES.get(name, name) for name in TRAINING_TOOLS}

# The sections of `--help`. A command that none names is listed with Tesseract's other tools.
_SECTIONS = {
    "Read": ("recognize", "batch", "serve", "models", "shim"),
    "Train": ("train", "edit", "langdata", "eval", "inspect"),
    "Train step by step, in this order": (
        "makebox", "box.train", "unicharset_extract", "shapeclustering", "mftraining",
        "cntraining", "combine",
    ),
    "Train a network as tesstrain does": (
        "lstm.train", "combine_lang_model", "lstmtraining", "lstmeval",
    ),
}  # fmt: skip
_OTHER_TOOLS = "Tesseract's other training tools"

_EXAMPLES = """\b
Examples:
  ocrtool recognize scan.png -               print the text
  ocrtool recognize scan.tif out pdf txt     write out.pdf and out.txt
  ocrtool batch scans/ -o text/              read a whole folder
  ocrtool train mine --font MyFont.ttf       train mine.traineddata

'ocrtool COMMAND --help' describes a command.
"""


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        target = COMMANDS.get(ALIASES.get(cmd_name, cmd_name))
        if target is None:
            return None
        module, _, function = target.partition(":")
        command: click.Command = getattr(import_module(f"ocrtool.cli.{module}"), function)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Each command with the whole of its first sentence, which click would cut to one line."""
        placed = {name for names in _SECTIONS.values() for name in names}
        others = tuple(name for name in COMMANDS if name not in placed)
        width = max(map(len, COMMANDS))
        for title, names in (*_SECTIONS.items(), (_OTHER_TOOLS, others)):
            rows = [
                (name.ljust(width), command.get_short_help_str(limit=sys.maxsize))
                for name in names
                if (command := self.get_command(ctx, name))
            ]
            with formatter.section(title):
                formatter.write_dl(rows)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # click would report both as plain failure
            return PIPE_CLOSED
        except KeyboardInterrupt:
            return INTERRUPTED

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name = args[0]
        if name not in COMMANDS and name not in ALIASES and not ctx.resilient_parsing:
            from difflib import get_close_matches

            close = get_close_matches(name, COMMANDS, 1)
            hint = f"; did you mean '{close[0]}'?" if close else "."
            if not close and ("." in name or name == "-"):
                hint = f"; to read an image, use 'ocrtool recognize {name} OUTBASE'."
            ctx.fail(f"No such command '{name}'{hint}")
        if ALIASES.get(name, name) in _TOOLS and (command := self.get_command(ctx, name)):
            args = [name, *respelled(command, args[1:])]
        return super().resolve_command(ctx, args)


@click.group(
    cls=LazyGroup,
    epilog=_EXAMPLES,
    invoke_without_command=True,
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, "-v", "--version", message="ocrtool %(version)s")
@click.option("--list-langs", is_flag=True, help="List the models that -l finds.")
@click.option(
    "--tessdata-dir", type=click.Path(path_type=Path), help="With --list-langs: list this folder."
)
@click.option("--print-parameters", is_flag=True, help="List the variables that -c sets.")
@click.pass_context
def ocrtool(
    ctx: click.Context, list_langs: bool, tessdata_dir: Path | None, print_parameters: bool
) -> None:
    """Read text from images, and train models, with Tesseract's files and arguments."""
    if list_langs or print_parameters:
        from ocrtool.cli.listings import languages, parameters

        click.echo(languages(tessdata_dir) if list_langs else parameters({}))
        ctx.exit()
    if tessdata_dir is not None or ctx.invoked_subcommand is None:
        ctx.fail("--tessdata-dir goes after the command, or with --list-langs.")


def run(arguments: list[str] | None = None) -> int:
    """Run one command line. Errors other than those of usage are left to the caller."""
    try:
        status = ocrtool.main(arguments, "ocrtool", standalone_mode=False)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return error.exit_code
    except click.ClickException as error:
        context = getattr(error, "ctx", None)
        hint = f" See '{context.command_path} --help'." if context else ""
        complain(error.format_message() + hint)
        return error.exit_code
    except click.Abort:
        return INTERRUPTED
    return status if isinstance(status, int) else 0
