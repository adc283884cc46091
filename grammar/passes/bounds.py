r"""Reads \sum_{i=1}^{n} and \prod_{i=1}^{n} as sum(... for i in 1..n) and prod(...)."""

from __future__ import annotations

from collections.abc import Collection

from ..errors import QhaarError, Span, warn
from ..lexer import Token, bracketed, is_names, units_of, word_of
from .letters import tell_apart

_ENDS_TERM = frozenset(["+", "-", "=", ",", ")", "]", "ROW", "->", "COMPARE", "for", "if", ".."])
_WANTS_OPERAND = frozenset(["^", "*", "**", "·", "/", "+", "-", "@"])


def _after_group(tokens: list[Token], position: int) -> int:
    """Return the position after the token, or the bracketed group, that begins here."""
    depth = 0
    while depth := depth + (tokens[position].kind in ("(", "[")) - (tokens[position].kind in (")", "]")):
        position += 1
    return position + 1


def read_bounds(tokens: list[Token]) -> None:
    r"""Replace the bounds of each \sum and \prod by a loop in brackets, in place, before names are resolved."""
    position = 0
    while position < len(tokens):
        sign = tokens[position]
        position += 1
        if sign.kind not in ("SUM", "PRODUCT"):
            continue
        scripts, end = {}, position
        while end + 1 < len(tokens) and tokens[end].kind in ("_", "^") and tokens[end].kind not in scripts:
            if tokens[end + 1].kind == "WORD" and len(units := units_of(tokens[end + 1])) > 1:  # as in ^nx_{11}
                tokens[end + 1 : end + 2] = [word_of(part, sign.span.source) for part in (units[:1], units[1:])]
            stop = end + 2 if tokens[end + 1].kind != "(" else _after_group(tokens, end + 1)
            scripts[tokens[end].kind] = tokens[end + 1 : stop] if stop == end + 2 else tokens[end + 2 : stop - 1]
            end = stop
        span = sign.span.to(tokens[end - 1].span)
        tokens[position:end] = bracketed(_loop(scripts.get("_", []), scripts.get("^"), span), span)


def _loop(lower: list[Token], upper: list[Token] | None, span: Span) -> list[Token]:
    """Turn bounds into loops: i=1 or i,j=1 below with n above, or 1 <= i <= n or 1 <= i < j <= n alone."""

    def plain(text: str) -> list[Token]:
        return [Token("NUMBER" if word == "1" else word, word, span) for word in text.split()]

    signs = [place for place, token in enumerate(lower) if token.text in ("=", "<", "<=")]
    parts = [lower[start + 1 : end] for start, end in zip([-1, *signs], [*signs, len(lower)])]
    symbols = [lower[place].text for place in signs]
    if upper and symbols == ["="] and is_names(parts[0]):
        return [*plain("for"), *parts[0], *plain("in"), *parts[1], *plain(".."), *upper]
    names = parts[1:-1]
    if upper or "=" in symbols or not names or not all(map(is_names, names)) or any(len(n) > 1 for n in names[:-1]):
        fix = r"write them as in \sum_{i=1}^{n}, or use sum(... for s in permutations(n)) or a list"
        raise QhaarError("this needs its variables with their two bounds", span, fix)
    loops: list[Token] = []
    for before, symbol, variables in zip(parts, symbols, names):
        first = [token.copy() for token in before] + plain("+ 1" * (symbol == "<"))
        last = [token.copy() for token in parts[-1]] + plain("- 1" * (symbols[-1] == "<"))
        loops += [*plain("for"), *variables, *plain("in"), *first, *plain(".."), *last]
    return loops


def close_bounds(tokens: list[Token], declared: Collection[str]) -> None:
    r"""Turn each \sum and \prod into a call that reaches to the end of its term.

    This works in place after names are resolved, from the last sign to the first.
    """
    for position in range(len(tokens) - 1, -1, -1):
        sign = tokens[position]
        if sign.kind not in ("SUM", "PRODUCT"):
            continue
        start = end = _after_group(tokens, position + 1)
        loop = tokens[position + 2 : start - 1]
        variables = [token.text for token in loop if token.kind == "VARIABLE"]
        while end < len(tokens):
            token = tokens[end]
            is_sign = token.kind in ("+", "-") and (end == start or tokens[end - 1].kind in _WANTS_OPERAND)
            if token.kind in _ENDS_TERM and not is_sign:
                break
            if sign.kind == "PRODUCT" and end > start and _product_ends(tokens, end, variables):
                break
            end = _after_group(tokens, end)
        body = tokens[start:end]
        if not body:
            raise QhaarError(f"something is missing after '{sign.text}'", sign.span, "add the term that it applies to")
        for variable in filter(declared.__contains__, variables):
            tell_apart(body, variable, has_sign=True)
        function = Token("FUNCTION", "sum" if sign.kind == "SUM" else "prod", sign.span, role="sign")
        tokens[position:end] = [function, Token("(", "(", sign.span), *body, *loop, Token(")", ")", body[-1].span)]


def _product_ends(tokens: list[Token], position: int, variables: list[str]) -> bool:
    r"""Return whether a \prod ends here, before a \cdot or another sign after which its variable is not used."""
    token = tokens[position]
    if token.kind not in ("·", "*") and token.role != "sign":
        return False
    end = position
    while end < len(tokens) and (tokens[end].kind not in _ENDS_TERM or tokens[end - 1].kind in _WANTS_OPERAND):
        end = _after_group(tokens, end)
    rest = tokens[position:end]
    used = {name for t in rest if t.kind in ("NAME", "PACKED") for name in ([t.text] if t.kind == "NAME" else t.text)}
    if used.intersection(variables) - {t.text for t in rest if t.kind == "VARIABLE"}:
        return False
    warn(
        "the product is taken to end here",
        token.span,
        r"put brackets round the whole \prod, or round all of its factors",
    )
    return True
