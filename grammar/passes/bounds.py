r"""Reads \sum_{i=1}^{n} and \prod_{i=1}^{n} as sum(... for i in 1..n) and prod(...)."""

from __future__ import annotations

from collections.abc import Collection

from ..errors import QhaarError, Span, warn
from ..lexer import Token, bracketed, units_of, word_of
from .letters import tell_apart

_ENDS_TERM = frozenset(["+", "-", "=", ",", ")", "]", "ROW", "->", "COMPARE", "for", "if", ".."])
_WANTS_OPERAND = frozenset(["^", "*", "**", "·", "/", "+", "-", "@"])


def _after_group(tokens: list[Token], position: int) -> int:
    depth = 0
    while depth := depth + (tokens[position].kind in ("(", "[")) - (tokens[position].kind in (")", "]")):
        position += 1
    return position + 1


def read_bounds(tokens: list[Token]) -> list[Token]:
    """Before the names are known. Each sign becomes one token, followed by its loop in brackets."""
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
    return tokens


def _loop(lower: list[Token], upper: list[Token] | None, span: Span) -> list[Token]:
    """i=1 with n above it, or 1 <= i <= n alone."""
    kinds = [token.kind for token in lower]
    signs = [place for place, token in enumerate(lower) if token.text in ("<", "<=")]
    one = Token("NUMBER", "1", span)
    if upper and kinds[:2] == ["WORD", "="] and kinds.count("=") == 1:
        variable, first, last = lower[0], lower[2:], upper
    elif not upper and len(signs) == 2 and signs[1] == signs[0] + 2 and kinds[signs[0] + 1] == "WORD":
        variable, first, last = lower[signs[0] + 1], lower[: signs[0]], lower[signs[1] + 1 :]
        first += [Token("+", "+", span), one] * (lower[signs[0]].text == "<")
        last += [Token("-", "-", span), one] * (lower[signs[1]].text == "<")
    else:
        fix = r"write them as in \sum_{i=1}^{n}, or use sum(... for s in permutations(n)) or a list"
        raise QhaarError("this needs one variable with its two bounds", span, fix)
    return [Token("for", "for", span), variable, Token("in", "in", span), *first, Token("..", "..", span), *last]


def close_bounds(tokens: list[Token], declared: Collection[str]) -> list[Token]:
    """After the names are known. A sign reaches to the end of its term; the last one goes first."""
    for position in range(len(tokens) - 1, -1, -1):
        sign = tokens[position]
        if sign.kind not in ("SUM", "PRODUCT"):
            continue
        start = end = _after_group(tokens, position + 1)
        loop = tokens[position + 2 : start - 1]
        variable = loop[1].text
        while end < len(tokens):
            token = tokens[end]
            is_sign = token.kind in ("+", "-") and (end == start or tokens[end - 1].kind in _WANTS_OPERAND)
            if token.kind in _ENDS_TERM and not is_sign:
                break
            stop = _after_group(tokens, end)
            if sign.kind == "PRODUCT" and end > start and _begins_anew(tokens, end, variable):
                break
            end = stop
        body = tokens[start:end]
        if not body:
            raise QhaarError(f"something is missing after '{sign.text}'", sign.span, "add the term that it applies to")
        if variable in declared:
            tell_apart(body, variable, has_sign=True)
        function = Token("FUNCTION", "sum" if sign.kind == "SUM" else "prod", sign.span)
        function.role = "sign"
        tokens[position:end] = [function, Token("(", "(", sign.span), *body, *loop, Token(")", ")", body[-1].span)]
    return tokens


def _begins_anew(tokens: list[Token], position: int, variable: str) -> bool:
    r"""Whether a \prod ends here, before a \cdot or another sign after which its variable is not used."""
    token = tokens[position]
    if token.kind not in ("·", "*") and token.role != "sign":
        return False
    end = position
    while end < len(tokens) and (tokens[end].kind not in _ENDS_TERM or tokens[end - 1].kind in _WANTS_OPERAND):
        end = _after_group(tokens, end)
    rest = tokens[position:end]
    is_used = any(t.kind == "NAME" and t.text == variable or t.kind == "PACKED" and variable in t.text for t in rest)
    if is_used and not any(t.kind == "VARIABLE" and t.text == variable for t in rest):
        return False
    warn(
        "the product is taken to end here",
        token.span,
        r"put brackets round the whole \prod, or round all of its factors",
    )
    return True
