"""The entries of the invariant tensors of O_q(n) and Sp_q(n), without building any tensor.

An index i below the middle has the label i, its mirror image n + 1 - i has -i, and a middle index has 0. An entry is
given without its factor c_i for each positive label. What is left depends on n only through r, unless there is a label
0.
"""

from __future__ import annotations

from functools import cache

from .skein import GAP, ONE, Q, Skein, Vector, combine

Labels = tuple[int, ...]


class Coordinates:
    def __init__(self, skein: Skein) -> None:
        self._skein = skein
        self.form = cache(self._form)

    def _form(self, labels: Labels, half: int) -> Vector:
        """Return the entry of each tangle at labels in which i and -i occur equally often.

        `half` is the number of indices below the middle one.
        """
        if not labels:
            return Vector({(): ONE.num})
        if not any(labels):
            return self._in_the_middle(labels, half)
        # Among the labels that occur, the braiding moves the least one to the left with hardly any other terms.
        least = min(label for label in labels if label > 0)
        if not (place := labels.index(least)):
            return self._first(labels, half)
        before, other, after = labels[: place - 1], labels[place - 1], labels[place + 1 :]
        form = self.form((*before, least, other, *after), half)
        if other == -least:
            parts = [(1 / Q, form)]
            if least > 1:  # the indices below it do not occur, so that 1 stands for all of them
                parts.append(((Q ** (2 - 2 * least) - 1) / Q, self.form((*before, 1, -1, *after), half)))
            form = combine(parts)
        return self._skein.pull(place - 1, form, len(labels), inverse=True)

    def _first(self, labels: Labels, half: int) -> Vector:
        """Return the entries at labels that start with the least positive one, which the top arc keeps throughout."""
        least, parts = labels[0], []
        for last in (place for place, label in enumerate(labels) if label == -least):
            passed = labels[1:last]
            longer = self.form(passed + labels[last + 1 :], half).with_arc(0, last)
            parts.append((Q ** (passed.count(-least) - passed.count(least)), longer))
        return combine(parts)

    def _in_the_middle(self, labels: Labels, half: int) -> Vector:
        """Return the entries at labels that are all 0.

        A cap on the first two places sums over all pairs of labels, and the pair 0, 0 is what the others leave.
        """
        size, pull = len(labels), self._skein.pull
        cupped = self.form(labels[2:], half).with_arc(0, 1)
        outer = self.form((1, -1, *labels[2:]), half)
        below = sum((Q ** (1 - 2 * s) for s in range(1, half + 1)), 0 * ONE)  # the sum of the c_s^2
        capped = [(ONE, cupped), (-1 / GAP, pull(0, cupped, size)), (1 / GAP, pull(0, cupped, size, inverse=True))]
        return combine([*capped, (-below, outer), (-below, pull(0, outer, size, inverse=True))])
