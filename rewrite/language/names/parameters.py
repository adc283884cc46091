"""Parameters with indices, and their symmetries."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ....grammar import statements, tree
from ....grammar.errors import QhaarError
from ....grammar.spelling import with_indices
from ...evaluation.scope import Declaration


class Symmetry(NamedTuple):
    """A parameter equals the sign times the one that has its indices from these places, or times the conjugate."""

    places: tuple[int, ...]
    sign: int = 1
    conjugates: bool = False

    def then(self, other: Symmetry) -> Symmetry:
        places = tuple(self.places[place] for place in other.places)
        return Symmetry(places, self.sign * other.sign, self.conjugates != other.conjugates)


@dataclass(eq=False)
class ParameterFamily:
    """The parameters that have one name. Its `symmetries` form a group."""

    declaration: Declaration
    symmetries: list[Symmetry] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.symmetries = [Symmetry(tuple(range(len(self.declaration.indices))))]

    def impose(self, relation: statements.Relation) -> bool:
        """Add the symmetry that a relation such as t[i,j] = -t[j,i] states, and return whether it has that form."""
        if (new := self._symmetry(relation)) is None:
            return False
        self.declaration.is_complex |= new.conjugates
        generators = [*self.symmetries, new]
        for known in self.symmetries:
            self.symmetries += [s for s in dict.fromkeys(map(known.then, generators)) if s not in self.symmetries]
        return True

    def _symmetry(self, relation: statements.Relation) -> Symmetry | None:
        right, sign, conjugates = relation.right, 1, False
        while isinstance(right, tree.Group | tree.Addition | tree.Call) and len(tree.children(right)) == 1:
            if isinstance(right, tree.Call) and right.name not in ("star", "conj"):
                return None
            sign *= right.parts[0][0] if isinstance(right, tree.Addition) else 1
            conjugates ^= isinstance(right, tree.Call)
            (right,) = tree.children(right)
        sides = [_index_names(side, self.declaration.head.name) for side in (relation.left, right)]
        ranges = _ranges(self.declaration.clauses, [getattr(index, "name", "") for index in self.declaration.indices])
        if len({*sides[0]}) != len(ranges) or sorted(sides[0]) != sorted(sides[1]):
            return None
        places = tuple(map(sides[0].index, sides[1]))
        stated = _ranges(relation.clauses, sides[0]) if relation.clauses else ranges
        if None in ranges or stated != ranges or [ranges[place] for place in places] != ranges:
            return None
        return Symmetry(places, sign, conjugates)

    def least(self, indices: Sequence[Any]) -> tuple[int, str, bool]:
        """Return a member as a sign, the name of the least one that it is related to, and whether that is starred.

        The sign is 0 if the member is 0. For a real one, the star is left out.
        """
        images = sorted((tuple(indices[place] for place in s.places), s.conjugates, s.sign) for s in self.symmetries)
        (least, conjugates, sign), name = images[0], with_indices(self.declaration.head.name, images[0][0])
        if (least, conjugates, -sign) in images:
            return 0, name, False
        if (least, not conjugates, -sign) in images:
            fix = "declare i times it, which is Hermitian"
            raise QhaarError(f"the symmetries make {name} purely imaginary", self.declaration.head.span, fix)
        return sign, name, conjugates

    def names(self, indices: Sequence[Any]) -> list[str]:
        """Return the parameters of the field that a member needs: none, one that is real, or one and its conjugate."""
        sign, name, _ = self.least(indices)
        is_real = any(s.conjugates and [indices[place] for place in s.places] == [*indices] for s in self.symmetries)
        return [] if not sign else [name, f"{name}^*"] if self.declaration.is_complex and not is_real else [name]


def _index_names(node: tree.Node, family: str) -> list[str]:
    if isinstance(node, tree.Indexed) and node.name == family and all(isinstance(i, tree.Name) for i in node.indices):
        return [*node.packed] or [getattr(index, "name", "") for index in node.indices]
    return []


def _ranges(clauses: Sequence[tree.Node], names: Sequence[str]) -> list[str | None]:
    """Return the text of the range of each variable, or None for each if there are conditions too."""
    loops = {c.variable: "".join(c.values.span.text.split()) for c in clauses if isinstance(c, tree.Loop)}
    return [loops.get(name) if len(loops) == len(clauses) else None for name in names]
