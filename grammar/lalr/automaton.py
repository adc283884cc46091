"""Runs the LALR automaton of the .lark files over tokens."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from ..lexer import Token
from .builder import Builder
from .tables import END, RULES, STARTS, STATES


class Unexpected(Exception):
    def __init__(self, position: int, expected: Collection[str]) -> None:
        self.position = position
        self.expected = expected


class _Table(dict[int, dict[str, int]]):
    """For each state and kind of token, the next state, or ~r to reduce by rule r. A state is spelt out when met."""

    def __missing__(self, state: int) -> dict[str, int]:
        self[state] = {kind: action for kinds, action in STATES[state] for kind in kinds.split()}
        return self[state]


_TABLE, _BUILDER = _Table(), Builder()
_RULES = [(origin, size, getattr(_BUILDER, method) if method else None) for origin, size, method in RULES]


def run(tokens: Sequence[Token], start: str) -> Any:
    rules, table = _RULES, _TABLE
    state, last = STARTS[start]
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
