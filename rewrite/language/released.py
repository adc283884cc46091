"""What earlier releases wrote: the comments in their completed files, and the statements of their shipped files."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from ...grammar.errors import QhaarError, Span
from ...grammar.parser import parse_chain
from ...grammar.statements import Assume
from .names.namespace import Namespace
from .names.rulefile import RuleFile

HEADING = "# Written by qhaar complete."
_NONZERO = re.compile(r"^# Assumed nonzero: (.+)$", re.MULTILINE)
_PROBABLE = re.compile(r"^# Probable: the chance of an error is below (\de-\d+)", re.MULTILINE)
_CHARACTERISTIC = re.compile(r"^(?:field GF\(\s*(\d+)\s*\)|relation (\d+) = 0)", re.MULTILINE | re.IGNORECASE)


def nonzero_comment(file: RuleFile) -> re.Match[str] | None:
    """Find the comment in which the first release named the assumptions of a completed file."""
    return None if file.having("assume") else _NONZERO.search(file.source.text)


def assumptions(names: Namespace) -> Iterator[tuple[RuleFile, Assume]]:
    """Return the `assume` statements that the comments of released files amount to."""
    for file in names.closure:
        if file.shipped or any("characteristic" in line.span.text for line in file.having("assume")):
            continue
        text, nonzero, characteristic = file.source.text, [], None
        if comment := nonzero_comment(file):
            for item in comment[1].split(", "):
                with suppress(QhaarError):  # a comment in words
                    nonzero.append(parse_chain(item, file.vocabulary, names.limits).tree.sides[0])
            yield file, Assume(Span(file.source, *comment.span(1)), nonzero, [], None, 0.0)
        if text.startswith(HEADING):
            characteristic = max((int(a or b) for a, b in _CHARACTERISTIC.findall(text)), default=0)
        probability = float(found[1]) if (found := _PROBABLE.search(text, 0, 10_000)) else 0.0
        yield file, Assume(Span(file.source, 0, len(HEADING)), [], [], characteristic, probability)


# The keys of stored results were made from these statements of the shipped files in the first release.
STATEMENTS = {
    "fermions": [
        "algebra fermions",
        "size n = 3",
        "generators cdag[i] for i in 1..n",
        "generators c[i] for i in 1..n",
        "order counting",
        "rule create:          cdag[j] cdag[i] -> -cdag[i] cdag[j]  if i < j",
        "rule annihilate:      c[j] c[i]       -> -c[i] c[j]        if i < j",
        "rule create-twice:    cdag[i] cdag[i] -> 0",
        "rule annihilate-twice: c[i] c[i]      -> 0",
        "rule same-mode:       c[i] cdag[i]    -> 1 - cdag[i] c[i]",
        "rule other-mode:      c[i] cdag[j]    -> -cdag[j] c[i]     if i != j",
    ],
    "glq": [
        "algebra glq",
        "use mq",
        "generators Dinv",
        "rule central: Dinv x[i,j] -> x[i,j] Dinv",
        "modulo Dq Dinv -> 1 leading prod(x[i,i] for i in 1..n) Dinv",
        "group U with q",
    ],
    "mq": [
        "algebra mq",
        "size n = 3",
        "parameters q",
        "generators x[i,j] for i in 1..n, j in 1..n",
        "order counting",
        "letters a b c d = x[1,1], x[1,2], x[2,1], x[2,2] if n == 2",
        "letters a b c d e f g h k = x[1,1], x[1,2], x[1,3], x[2,1], x[2,2], x[2,3], x[3,1], x[3,2], x[3,3] if n == 3",
        "rule row:    x[i,l] x[i,k] -> q^-1 x[i,k] x[i,l]                       if k < l",
        "rule column: x[j,k] x[i,k] -> q^-1 x[i,k] x[j,k]                       if i < j",
        "rule anti:   x[j,k] x[i,l] -> x[i,l] x[j,k]                            if i < j, k < l",
        "rule cross:  x[j,l] x[i,k] -> x[i,k] x[j,l] - (q - q^-1) x[i,l] x[j,k] if i < j, k < l",
        "let Dq = sum((-q)^inv(s) prod(x[i,s[i]] for i in 1..n) for s in permutations(n))",
    ],
    "oscillator": [
        "algebra oscillator",
        "parameters q, t",
        "generators B, A",
        "order counting",
        "rule swap: A B -> q B A + t",
    ],
    "quantum-plane": [
        "algebra quantum-plane",
        "parameters q",
        "generators x, y",
        "order counting",
        "rule swap: y x -> q^-1 x y",
    ],
    "sl2": [
        "algebra sl2",
        "generators e, f, h",
        "order counting",
        "rule fe: f e -> e f - h",
        "rule he: h e -> e h + 2 e",
        "rule hf: h f -> f h - 2 f",
    ],
    "slq": ["algebra slq", "use mq", "modulo Dq -> 1 leading prod(x[i,i] for i in 1..n)", "group SU with q"],
    "slq-inverse": ["algebra slq-inverse", "use slq with q = 1/q"],
    "slq-squared": ["algebra slq-squared", "use slq with q = q^2"],
    "uq-sl2": [
        "algebra uq-sl2",
        "parameters q",
        "generators E, F, K, Kinv",
        "order counting",
        "rule FE:      F E    -> E F - (K - Kinv)/(q - q^-1)",
        "rule KE:      K E    -> q^2 E K",
        "rule KF:      K F    -> q^-2 F K",
        "rule KinvE:   Kinv E -> q^-2 E Kinv",
        "rule KinvF:   Kinv F -> q^2 F Kinv",
        "rule inverse: K Kinv -> 1",
        "rule reverse: Kinv K -> 1",
    ],
    "weyl": ["algebra weyl", "generators x, d", "order counting", "rule leibniz: d x -> x d + 1"],
    "woronowicz": ["algebra woronowicz", "use slq with n = 2", "let alpha = a", "let gamma = c"],
}
