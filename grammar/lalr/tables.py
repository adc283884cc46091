"""Writes tables.json from the .lark files. Building the tables takes longer than most commands do, so they are kept."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import lark
from lark.parsers.lalr_analysis import Shift

from .automaton import END, TABLES

_STARTS = ("chain", "statement")


def build() -> str:
    """The states are numbered as they are reached from the start, so that one grammar always gives one text."""
    folder = Path(__file__).parent.parent
    text = "\n".join((folder / name).read_text(encoding="utf-8") for name in ("expression.lark", "rules.lark"))
    parser: Any = lark.Lark(text, parser="lalr", lexer="basic", start=list(_STARTS), maybe_placeholders=False)
    table = parser.parser.parser._parse_table
    kinds = {terminal.name: terminal.pattern.value for terminal in parser.terminals} | {"$END": END}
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
        states.append({" ".join(symbols): action for action, symbols in actions.items()})
    starts = {start: [place, reached.index(table.end_states[start])] for place, start in enumerate(_STARTS)}
    lines = ",\n".join(json.dumps(state, separators=(",", ":")) for state in states)
    return f'{{"starts": {json.dumps(starts)},\n"rules": {json.dumps(rules)},\n"states": [\n{lines}\n]}}\n'


if __name__ == "__main__":
    TABLES.write_text(build(), encoding="utf-8")
