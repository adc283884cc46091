"""The qhaar command."""

from __future__ import annotations

import io
import re
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from .. import __version__
from ..grammar import collector
from . import batches, completion, integration, rewriting
from .terminal import command

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        from ..rewrite.algebra.system import compiled

        print(f"qhaar {__version__}, {'with' if compiled else 'without'} its compiled kernel")
        raise typer.Exit


@app.callback()
def _qhaar(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Term rewriting for noncommutative algebras, and exact integration over quantum groups.

    \b
    Example:
      qhaar haar "a e a^* e^*"
    """


_COMMANDS: tuple[Callable[..., None], ...] = (
    rewriting.normalize,
    integration.haar,
    integration.table,
    integration.graph,
    integration.gram,
    integration.plot,
    rewriting.check,
    completion.complete,
    rewriting.basis,
    batches.run,
)
for work in _COMMANDS:
    app.command()(command(work))


def protect(arguments: list[str]) -> list[str]:
    """An expression may start with a minus sign. A space before it keeps it from being read as options."""
    protected: list[str] = []
    for argument in arguments:
        is_option = re.fullmatch(r"-|--.*|-[nojh]|-[nj]\d+", argument, re.DOTALL)
        is_value = protected and protected[-1] in ("-o", "--output", "--rules", "--q", "--from", "--to", "-n")
        if argument.startswith("-") and not is_value and not is_option:
            argument = " " + argument
        protected.append(argument)
    return protected


def main() -> None:
    collector.relax()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app(protect(sys.argv[1:]), prog_name="qhaar")
