"""The `ocrtool` command. Commands only parse and print; each is imported when it is called."""

from ocrtool.cli.guard import run_guarded

__all__ = ["main"]


def main() -> None:
    run_guarded(_run)


def _run() -> int:
    from ocrtool.cli.group import run

    return run()
