"""The coproduct of a word, as far as the Haar state sees its right legs.

The right legs stay as they are written. Their normal forms have many more terms, whose values one coproduct does not
determine. A right leg that is a combination of the others is replaced by that combination, letter by letter, so that
those that remain are a basis.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from ...rewrite.budget import spend
from ...rewrite.fields.echelon import Echelon, Row
from ...rewrite.fields.field import Coefficient
from ...rewrite.free.formal import Letter
from ...rewrite.free.word import Runs, Terms, combine, join, to_word
from ...rewrite.progress import watched
from ..hopf.structure import Structure
from .grading import Degree, Grading

_TELLING = 200  # right legs, from which on their number says how it will grow


class Summand(NamedTuple):
    left: Terms
    right: Terms  # the normal form of the right leg
    degree: Degree  # of the right leg


Summands = dict[Runs, Summand]  # by the right leg, as it is written


class Coproduct(NamedTuple):
    """The coproduct of a word.

    `lefts` has the left leg of each right leg. `word` is the word itself, as a combination of the right legs and 1.
    """

    lefts: dict[Runs, Terms]
    word: Row


class Legs:
    """Computes coproducts of words, keeping only the right legs of degree 0."""

    def __init__(self, structure: Structure) -> None:
        self.system = system = structure.presentation.system
        self._one = system.field.one
        coproducts = [structure.coproduct(Letter(generator)).terms for generator in system.alphabet.generators]
        self.grading = Grading(system, coproducts)
        self._degrees = [max((system.order.degree(m) for legs in c for m in legs), default=0) for c in coproducts]
        self._images: list[dict[Runs, Terms]] = [{} for _ in coproducts]
        for image, terms in zip(self._images, coproducts):
            for (left, right), value in terms.items():
                image.setdefault(right, {})[left] = value

    def _useful(self, letters: tuple[int, ...]) -> list[set[Degree]]:
        """Return, for each letter, the degrees after it that the right legs of the later letters can bring to 0."""
        useful = [{self.grading.zero}]
        for letter in letters[:0:-1]:
            work = 20 * len(useful[-1]) * len(letters)
            self.system.limits.require("terms", work, "the work on the degrees of its legs")
            useful.append({self.grading.shifted(d, right, -1) for d in useful[-1] for right in self._images[letter]})
        return useful[::-1]

    def _counts(self, letters: tuple[int, ...], useful: list[set[Degree]]) -> list[int]:
        """Count the right legs that there would be before each letter, and at the end, if none were merged."""
        ways, counts = Counter({self.grading.zero: 1}), [1]
        for letter, allowed in zip(letters, useful):
            before, ways = ways, Counter()
            for degree, count in before.items():
                for right in self._images[letter]:
                    if (after := self.grading.shifted(degree, right)) in allowed:
                        ways[after] += count
            counts.append(ways.total())
        return counts

    def of(self, word: Runs) -> Coproduct:
        system, one, letters = self.system, self._one, to_word(word)
        system.require_degree(sum(self._degrees[letter] for letter in letters))
        state: Summands = {(): Summand({(): one}, {(): one}, self.grading.zero)}
        useful = self._useful(letters)
        counts = self._counts(letters, useful)
        for done, (letter, allowed) in enumerate(zip(letters, useful), 1):
            moves = {
                (degree, right): after
                for degree in {summand.degree for summand in state.values()}
                for right in self._images[letter]
                if (after := self.grading.shifted(degree, right)) in allowed
            }
            # Where few legs have merged so far, few will. Their left legs then hold about a tenth of all pairs.
            merging = len(state) < _TELLING or 2 * len(state) < counts[done - 1]
            legs = len(state) if merging else max(counts) * len(state) // counts[done - 1]
            system.limits.require("terms", legs * legs // 10, "the estimated number of terms of this coproduct")
            longer: Summands = {}
            for written, (left, normal, degree) in watched(f"the coproduct, letter {done}", state.items()):
                for right, factor in self._images[letter].items():
                    if (degree, right) in moves and (product := system.product([normal, {right: one}])):
                        key, new = join(written, right), system.product([left, factor])
                        new = combine([(one, longer[key].left), (one, new)]) if key in longer else new
                        longer[key] = Summand(new, product, moves[degree, right])
            state = self._merged(longer)[0] if done < len(letters) else longer
        first: Summands = {(): Summand({}, {(): one}, self.grading.zero)}
        if self.grading.is_zero(word):
            first[word] = Summand({}, system.product([{((g, 1),): one} for g in letters]), self.grading.zero)
        state, replaced = self._merged(first | state, first)
        itself = replaced.get(word, {word: one} if word in first else {})
        return Coproduct({right: summand.left for right, summand in state.items()}, itself)

    def _merged(self, summands: Summands, first: Collection[Runs] = ()) -> tuple[Summands, dict[Runs, Row]]:
        """Rewrite a sum over linearly independent right legs, preferring those in `first`.

        Also return each right leg that was dropped, as a combination of those that are kept.
        """
        one, descending = self._one, self.system.order.descending_runs
        echelon = Echelon(lambda row: min(row, key=descending))
        parts: dict[Runs, list[tuple[Coefficient, Terms]]] = {}
        replaced = {}
        rest = sorted((right for right in summands if right not in first), key=lambda r: len(summands[r].right))
        for right in watched("comparing right legs", [*first, *rest]):
            spend(len(summands[right].right) * 20_000)
            if (relation := echelon.add(summands[right].right, {right: one})) is None:
                parts[right] = [(one, summands[right].left)]
                continue
            replaced[right] = {other: -value for other, value in relation.items() if other != right}
            for other, value in replaced[right].items():
                parts[other].append((value, summands[right].left))
        kept = {right: summands[right] for right in parts}
        kept |= {right: summands[right]._replace(left=combine(own)) for right, own in parts.items() if own[1:]}
        return kept, replaced
