"""Runs the LALR automaton of the .lark files over tokens."""

from __future__ import annotations

import json
from collections.abc import Callable, Collection, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ..lexer import Token
from .builder import Builder

TABLES = Path(__file__).with_name("tables.json")
END = "END"


class Unexpected(Exception):
    def __init__(self, position: int, expected: Collection[str]) -> None:
        self.position = position
        self.expected = expected


class Automaton(NamedTuple):
    starts: dict[str, tuple[int, int]]  # the first state and the last
    rules: list[tuple[str, int, Callable[..., Any] | None]]  # what is reduced to, from how many, and its builder
    states: list[dict[str, int]]  # for each kind of token, the next state, or ~r to reduce by rule r


@cache
def _automaton() -> Automaton:
    tables, builder = json.loads(TABLES.read_bytes()), Builder()
    rules = [(origin, size, getattr(builder, method) if method else None) for origin, size, method in tables["rules"]]
    states = [{kind: action for kinds, action in state.items() for kind in kinds.split()} for state in tables["states"]]
    return Automaton(tables["starts"], rules, states)


def run(tokens: Sequence[Token], start: str) -> Any:
    starts, rules, table = _automaton()
    state, last = starts[start]
    states: list[int] = []
    values: list[Any] = []
    for position, token in enumerate([*tokens, None]):
        kind = END if token is None else token.kind
        while (action := table[state].get(kind)) is not None and action < 0:
            origin, size, build = rules[~action]
            if build is not None:
                first = len(values) - size
                values[first:] = (build(*values[first:]),)
                states.append(state)
                del states[first + 1 :]
            state = table[states[-1]][origin]
            if state == last and token is None:
                return values[0]
        if action is None:
            raise Unexpected(position, table[state])
        states.append(state)
        values.append(token)
        state = action
