"""The qhaar command. Only the module of the command that is asked for is loaded."""

from __future__ import annotations

import io
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec

from .. import __version__
from ..grammar import collector
from ..grammar.errors import QhaarError, shorten, suggestion
from .arguments import Command, read
from .terminal import emit, guarded, note, survive_aborts

COMMANDS = {  # with their modules
    "normalize": "rewriting",
    "prove": "rewriting",
    "haar": "integration",
    "table": "integration",
    "graph": "pictures",
    "gram": "integration",
    "plot": "pictures",
    "guess": "guesses",
    **dict.fromkeys(["corep", "decompose", "tensor", "act", "weights"], "corepresentations"),
    "check": "rewriting",
    "complete": "completion",
    "basis": "rewriting",
    "centre": "rewriting",
    "matrices": "rewriting",
    "run": "batches",
}
_SPELLINGS = {"center": "centre", "normalise": "normalize"}
_HELP = """usage: qhaar COMMAND [OPTIONS] ...

Term rewriting for noncommutative algebras, and exact integration over quantum groups.

Example:
  qhaar haar "a e a^* e^*"

options:
  -h, --help  show this help, or that of a command
  --version   show the version

commands:
"""


def _command(name: str) -> Command:
    if name not in COMMANDS:
        fix = suggestion(name, COMMANDS) or "'qhaar --help' lists them"
        raise QhaarError(f"there is no command '{shorten(name)}'", fix=fix)
    return getattr(import_module(f"{__package__}.{COMMANDS[name]}"), name)


def _dispatch(words: Sequence[str]) -> None:
    words = words[1:] if words and words[0] == "--" else words
    if not words or words[0] in ("-h", "--help"):
        summaries = {name: str(_command(name).work.__doc__).splitlines()[0] for name in COMMANDS}
        emit([_HELP, *(f"  {name:<11} {summary}\n" for name, summary in summaries.items())])
        sys.exit(0 if words else 2)
    if words[0] == "--version":
        modules = "bits", "f4", "left", "monoid", "pbw", "words"
        compiled = all(find_spec(f"..rewrite.kernel._{name}", "qhaar.cli") for name in modules)
        emit([f"qhaar {__version__}, {'with' if compiled else 'without'} its compiled kernel\n"])
        return
    name = _SPELLINGS.get(words[0], words[0])
    command = _command(name)
    given = read(name, command, words[1:])
    try:
        command.work(given)
    finally:
        for text in given.algebra._notes() if given.verbose and "algebra" in given else ():
            note(f"note: {text}")


def execute(words: Sequence[str]) -> None:
    """Run a command, and end by raising SystemExit."""
    with guarded():
        _dispatch(words)
    sys.exit(0)


def main() -> None:
    collector.relax()
    survive_aborts()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        execute(sys.argv[1:])
    finally:
        collector.relax()  # or Python would search all that is left for cycles before it ends
