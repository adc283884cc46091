"""The Haar state from the definition, on groups that are typed as relations, beside their invariant tensors."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from .library import heading
from .measure import QHAAR, Run, measure

_EXAMPLES = Path(__file__).parents[1] / "examples" / "hopf"
# The last index makes the longest normal forms.
_WORDS = (
    (
        "O_3^+",
        "free-orthogonal",
        "free-orthogonal",
        3,
        ("11 12 22 21 11 12 22 21", "33 33 23 21 11 13 33 33", "33 " * 8),
    ),
    ("O_q(3)", "quantum-orthogonal", "oq", 3, ("13 22 12 22 31 32", "33 33 33 11 11 11", "22 " * 6)),
    ("S_4^+", "free-symmetric", "free-symmetric", 4, ("11 22 33 11 22",)),
)


def _haar(word: str, *options: str) -> Run:
    run = measure([*QHAAR, "haar", word, *options], seconds=60)
    if run.status:
        raise SystemExit(f"haar {word} failed: {run.errors}")
    return run


def definition() -> Iterator[str]:
    """Each is the whole command, which completes the relations, verifies the structure and proves existence."""
    yield from heading("group", "word", "by definition, CPU s", "MiB", "by invariant tensors", "ratio")
    for group, typed, shipped, n, words in _WORDS:
        for indices in words:
            word = " ".join(f"u{pair}" for pair in indices.split())
            slow = _haar(word, "--rules", str(_EXAMPLES / f"{typed}.rules"))
            fast = _haar(word, "--rules", shipped, "-n", str(n))
            if slow.output != fast.output:
                raise SystemExit(f"the two methods differ on {word} in {group}")
            figures = f"{slow.cpu:.2f} | {slow.mib:.0f} | {fast.cpu:.2f} | {slow.cpu / fast.cpu:.1f}"
            yield f"| {group} | `{word}` | {figures} |"
