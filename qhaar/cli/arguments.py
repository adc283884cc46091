"""How a command declares its arguments, and how they are read."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, NoReturn

from ..grammar.errors import QhaarError, shorten, suggestion

Given = argparse.Namespace  # each argument under the name of its last spelling
Work = Callable[[Given], None]


class Argument(NamedTuple):
    """An argument of a command.

    `spellings` is a name, or options such as "-o --output". An option with no `metavar` is a flag.
    """

    spellings: str
    metavar: str | None
    help: str
    default: object = None
    convert: Callable[[str], object] = str
    number: str | None = None  # "?" if it may be left out, "+" for one or more, "*" for an option that may repeat


class Command(NamedTuple):
    """A command and its arguments. The docstring of `work` is the help: a summary, and an example."""

    work: Work
    arguments: Sequence[Argument]


def takes(*arguments: Argument) -> Callable[[Work], Command]:
    """Return a decorator that makes a function into a `Command` with these arguments."""
    return lambda work: Command(work, arguments)


def whole(least: int | None = None, most: int | None = None) -> Callable[[str], int]:
    """Return a converter from text to a whole number within these bounds."""

    def convert(text: str) -> int:
        if not re.fullmatch(r"\s*[-+]?[0-9][0-9_]{0,100}(?<!_)\s*", text):
            raise argparse.ArgumentTypeError(f"'{shorten(text)}' is not a whole number")
        if least is not None and int(text) < least or most is not None and int(text) > most:
            raise argparse.ArgumentTypeError(f"it must be at least {least}" + f", and at most {most}" * bool(most))
        return int(text)

    return convert


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise QhaarError(shorten(message, 300), fix=f"see '{self.prog} --help'")


def read(name: str, command: Command, words: Sequence[str]) -> Given:
    """Parse the words that follow the name of a command."""
    parser = _Parser(
        prog=f"qhaar {name}",
        description=re.sub(r"\n    ", "\n", command.work.__doc__ or ""),
        formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=110, max_help_position=26),
        allow_abbrev=False,
    )
    has_value = {"-h": False, "--help": False}
    places = []
    for spellings, metavar, help, default, convert, count in command.arguments:
        names = spellings.split()
        help = help.replace("%", "%%") + (f" By default {default}." if default is not None else "")
        if not names[0].startswith("-"):
            parser.add_argument(*names, metavar=metavar, help=help, type=convert, nargs=count)
            places.append(metavar if count is None else f"[{metavar}]" if count == "?" else f"{metavar}...")
            continue
        has_value |= dict.fromkeys(names, metavar is not None)
        if metavar is None:
            parser.add_argument(*names, help=help, action="store_true")
        else:
            action = "append" if count == "*" else "store"
            parser.add_argument(*names, metavar=metavar, help=help, default=default, type=convert, action=action)
    parser.usage = " ".join(["%(prog)s [OPTIONS]", *map(str, places)])
    return parser.parse_args(_options_first(iter(words), has_value))


def _options_first(words: Iterator[str], has_value: dict[str, bool]) -> list[str]:
    """Return the options, each joined to its value, and then "--" and the other words.

    In this form argparse accepts values and expressions that start with a minus sign.
    """
    options: list[str] = []
    rest: list[str] = []
    for word in words:
        name = word.partition("=")[0]
        if word == "--":
            rest += words
        elif has_value.get(word):
            if (value := next(words, "--")) == "--":
                raise QhaarError(f"{word} needs a value", fix="give one after it")
            options.append(f"{word}={value}")
        elif has_value.get(name) and word == f"{name}=--":
            raise QhaarError(f"{name} needs a value", fix="give one after it")
        elif word in has_value or re.fullmatch(r"-[nj]\d+", word) or name.startswith("--") and name in has_value:
            options.append(word)
        elif word.startswith("--"):
            fix = suggestion(name, has_value) or "--help lists the options"
            raise QhaarError(f"this command has no option {shorten(name)}", fix=fix)
        else:
            rest.append(word)
    return options + (["--", *rest] if rest else [])
