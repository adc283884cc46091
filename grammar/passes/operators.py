"""Settles the tokens whose meaning depends on their neighbours: brackets, * and **."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from ..errors import QhaarError, Span, shorten, warn
from ..lexer import Token
from ..limits import Limits
from ..signatures import NameEntry

_CLOSERS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}"}
_BEGINS_FACTOR = frozenset("NAME FAMILY FUNCTION FRACTION BINOMIAL ROOT ( [".split())


def match_brackets(tokens: list[Token], limits: Limits) -> dict[int, int]:
    """Return the position of the closing bracket for each opening one. Refuse unbalanced brackets."""
    closing: dict[int, int] = {}
    stack: list[int] = []
    for position, token in enumerate(tokens):
        if token.kind in ("(", "["):
            stack.append(position)
            limits.require("nesting", len(stack), "the depth of brackets", token.span)
        elif token.kind in (")", "]"):
            if not stack:
                raise QhaarError(
                    f"this '{token.text}' closes no bracket", token.span, "open one where the group begins"
                )
            opener = tokens[stack[-1]].text
            if _CLOSERS[opener] != token.text:
                raise QhaarError(
                    f"'{opener}' is closed by '{token.text}'", token.span, f"close it with '{_CLOSERS[opener]}'"
                )
            closing[stack.pop()] = position
    if stack:
        token = tokens[stack[-1]]
        raise QhaarError(
            f"this '{token.text}' is never closed", token.span, f"add '{_CLOSERS[token.text]}' where the group ends"
        )
    return closing


def _mark_groups(tokens: list[Token]) -> None:
    """Mark the brackets that hold an element, and those that hold a condition."""
    stack: list[tuple[Token, Token | None]] = []
    before = None
    for token in tokens:
        if token.kind in ("(", "["):
            stack.append((token, before))
        elif token.kind in (")", "]"):
            opener, head = stack.pop()
            if head is not None and head.role == "scalar":
                opener.element = False
            elif head is not None and head.kind in ("FAMILY", "FUNCTION"):
                opener.element = head.element = head.element or opener.element
            token.element = opener.element
        elif token.kind == "PACKED" and before is not None:
            token.element = before.element
        if stack and token.element:
            stack[-1][0].element = True
        if stack and token.kind in ("COMPARE", "=", "and", "or", "not"):
            opener, head = stack[-1]
            if opener.kind == "(" and head is not None and head.kind in ("if", "and", "or", "not", ",", "("):
                opener.kind = "CONDITION_OPEN"
        before = token


def resolve_operators(tokens: list[Token]) -> list[Span]:
    """Decide in place what each * and ** is. Return the bare * after elements, which may be meant as stars."""
    _mark_groups(tokens)
    bare_stars = []
    for position, token in enumerate(tokens):
        if token.kind == "POLYNOMIAL":
            bare_stars += [star.span for star in token.run]
        if token.kind == "/":
            _warn_of_divisor(tokens, position)
        elif token.kind == "_" and position and tokens[position - 1].text in ("]", "}", r"\}"):
            _refuse_signed_subscript(tokens, position)
        if token.kind not in ("*", "**", "·"):
            continue
        after = tokens[position + 1] if position + 1 < len(tokens) else None
        if token.kind == "**":
            token.kind = "*" if after is not None and after.element else "^"
        elif token.kind == "*" and position:
            before = tokens[position - 1]
            if not (before.element or before.kind == "DAGGER"):
                continue
            attached = before.span.end == token.span.start
            no_factor = after is None or after.kind in (")", "]", "*", "**", "·", "/", "^", "=", ",", "@", "for", "+")
            spaced = token.span.source.text[token.span.end : token.span.end + 1].isspace()
            if no_factor or attached and after is not None and (after.kind == "-" or spaced):
                raise QhaarError(
                    "a bare * is a product, but this one looks like a star",
                    token.span,
                    "write the star as ^*, as in a^* a; write a product as a*a or a * a",
                )
            bare_stars.append(token.span)
        else:
            token.kind = "*"
    return bare_stars


def _refuse_signed_subscript(tokens: list[Token], underscore: int) -> None:
    """Refuse [a,b]_-1 and [a,b]_-q, where the scalar may belong to the subscript or be a factor after [a,b]_-."""
    subscript, following = tokens[underscore].span, tokens[underscore + 4 : underscore + 5]
    if not following or subscript.text[:-1] not in ("", "_") or tokens[underscore + 2].kind not in ("+", "-"):
        return
    sign, after = tokens[underscore + 2].kind, following[0]
    takes_arguments = tokens[0].kind == "let" and tokens[2].kind == "("  # which count as elements, but may be scalars
    may_be_scalar = after.kind in _BEGINS_FACTOR and (not after.element or after.kind == "FUNCTION" or takes_arguments)
    if after.kind == "NUMBER" or may_be_scalar and after.span.start == subscript.end:
        span = subscript.to(after.span)
        message = f"'{shorten(span.text)}' has two readings: a subscript with a sign, or _{sign} and then a factor"
        raise QhaarError(
            message, span, f"write the subscript in braces, as in _{{{sign}1}}, or put * before the factor"
        )


def _warn_of_divisor(tokens: list[Token], slash: int) -> None:
    """Warn of p^2/2 m, where m is a scalar. After a plain number, as in 1/2 m, nobody means m to divide."""
    end = slash + 2
    if end + 1 < len(tokens) and tokens[end].kind == "^" and tokens[end + 1].kind == "NUMBER":
        end += 2
    if not slash or end >= len(tokens) or tokens[slash + 1].kind not in ("NUMBER", "NAME"):
        return
    divisor, factor = tokens[slash + 1].span.to(tokens[end - 1].span), tokens[end]
    is_number = tokens[slash - 1].kind == "NUMBER" and (slash < 2 or tokens[slash - 2].kind not in ("^", "**"))
    if factor.kind == "NAME" and not factor.element and divisor.end < factor.span.start and not is_number:
        a, b = divisor.text, factor.span.text
        warn(f"/{a} {b} is read as (1/{a}) {b}, not as 1/({a} {b})", divisor.to(factor.span), "add brackets")


def mark_pasted_size(tokens: list[Token], latex: bool) -> None:
    """Mark the n of (ceg)^n or q^{2n}, so that the evaluator warns: in a paper it is seldom the size."""
    raised: list[bool] = [False]  # for each open bracket, whether it is in such an exponent
    for position, token in enumerate(tokens):
        if token.kind in (")", "]"):
            raised.pop()
        elif token.kind in ("(", "[", "CONDITION_OPEN") or token.text == "n":
            base = tokens[position - 2] if position > 1 and tokens[position - 1].kind == "^" else None
            is_exponent = raised[-1] or base is not None and (latex or base.kind == ")" and base.element)
            if token.text != "n":
                raised.append(is_exponent)
            elif is_exponent and token.kind == "NAME":
                token.role = "pasted"


def loop_variables(tokens: list[Token], position: int) -> list[Token]:
    """Return the words before the `in` at this position: one, or several as in `for i, j in 1..n`."""
    first = position - 1
    if first < 0 or tokens[first].kind != "WORD":
        return []
    while first > 2 and tokens[first - 1].kind == "," and tokens[first - 2].kind == "WORD":
        if tokens[first - 3].kind != "," and tokens[first - 3].text.lower() != "for":
            break
        first -= 2
    return tokens[first:position:2]


def bounded_variables(
    tokens: list[Token], position: int, looped: Collection[str], known: Mapping[str, NameEntry]
) -> list[Token]:
    """Return the words that the comparison at this position binds, as in `for m, r >= 0`.

    After `if`, and after a comma where it speaks of a name that has a value already, a comparison is a condition.
    """
    if tokens[position].kind != "COMPARE" or tokens[position].text not in (">=", ">"):
        return []
    words = loop_variables(tokens, position)
    before = tokens[: position - 2 * len(words) + 1]
    keywords = [token.kind for token in before if token.kind in ("for", "if")]
    if not words or keywords[-1:] != ["for"] or before[-1].kind not in ("for", ","):
        return []
    is_known = words[-1].text in looped or words[-1].text in known and not known[words[-1].text].element
    follows_range = [token.kind for token in before if token.kind in ("in", "COMPARE")][-1:] == ["in"]
    return [] if before[-1].kind == "," and (words[-1].text in looped or is_known and follows_range) else words


def all_loop_variables(tokens: list[Token]) -> list[str]:
    """Return the variables of all loops, from tokens whose keywords are still WORDs."""
    ins = (position for position, token in enumerate(tokens) if token.text.lower() == "in")
    return [variable.text for position in ins for variable in loop_variables(tokens, position)]
