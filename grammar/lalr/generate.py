"""Writes tables.py from the .lark files. Building the tables takes longer than most commands do, so they are kept."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import lark
from lark.parsers.lalr_analysis import Shift

TABLES = Path(__file__).with_name("tables.py")

_END = "END"
_MODULE = '''"""The LALR tables of the .lark files. Do not edit: `python -m qhaar.grammar.lalr.generate` writes them."""

# ruff: noqa: E501
# fmt: off
END = {!r}
STARTS = {!r}
# What each rule reduces to, from how many symbols, and by which method of the builder.
RULES: tuple[tuple[str, int, str], ...] = (
{})
STATES: tuple[tuple[tuple[str, int], ...], ...] = (
{})
'''
_STARTS = ("chain", "statement")


def build() -> str:
    """The states are numbered as they are reached from the start, so that one grammar always gives one text."""
    folder = Path(__file__).parent.parent
    text = "\n".join((folder / name).read_text(encoding="utf-8") for name in ("expression.lark", "rules.lark"))
    parser: Any = lark.Lark(text, parser="lalr", lexer="basic", start=list(_STARTS), maybe_placeholders=False)
    table = parser.parser.parser._parse_table
    kinds = {terminal.name: terminal.pattern.value for terminal in parser.terminals} | {"$END": _END}
    kinds |= {rule.origin.name: f"<{rule.origin.name}>" for rule in parser.rules}
    reached = [table.start_states[start] for start in _STARTS]
    rules: list[tuple[str, int, str]] = []
    states = []
    for state in reached:
        actions: dict[int, list[str]] = {}
        for symbol, (action, target) in sorted(table.states[state].items()):
            if action is not Shift:
                passes_on = target.options.expand1 and len(target.expansion) == 1 and not target.alias
                method = "" if passes_on else str(target.alias or target.origin.name)
                target = kinds[target.origin.name], len(target.expansion), method
            known: list[Any] = reached if action is Shift else rules
            if target not in known:
                known.append(target)
            number = known.index(target)
            actions.setdefault(number if action is Shift else ~number, []).append(str(kinds.get(symbol, symbol)))
        states.append(tuple((" ".join(symbols), action) for action, symbols in actions.items()))
    starts = {start: (place, reached.index(table.end_states[start])) for place, start in enumerate(_STARTS)}
    rows = ("".join(f"    {row!r},\n" for row in part) for part in (rules, states))
    return _MODULE.format(_END, starts, *rows)


if __name__ == "__main__":
    TABLES.write_text(build(), encoding="utf-8")
