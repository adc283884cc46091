"""The field of an algebra: its ground, its parameters, the relations among them, and the roots that its files take."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from ....grammar import statements, tree
from ....grammar.errors import QhaarError, located, shorten
from ....grammar.lines import Line
from ....grammar.spelling import canonical
from ...evaluation.size import Size
from ...fields.choice import enlarged, field_from, with_parameters
from ...fields.field import Coefficient, Field, NeedsRoot
from ...fields.symbols import nth_power_name
from ..settings import Fixed
from .namespace import Namespace
from .rulefile import RuleFile
from .scope import Scopes

_DIVIDES_BY_Q = re.compile(r"\bq\^\(?-|/\s*q\b|^group\b.*\bq\b")


class Scalars:
    """`fixed` holds the user's values for those parameters that the algebra has."""

    def __init__(self, names: Namespace) -> None:
        self._names, settings = names, names.settings
        given = {canonical(name): value for name, value in settings.fixed.items()}
        self.fixed = {name: given[canonical(name)] for name in names.parameters if canonical(name) in given}
        self._numbers: dict[str, tuple[Coefficient, Field]] = {}
        field = names.ground
        from ...fields.numbers import with_number

        for name, value in self.fixed.items():
            if name in names.ground.names:
                raise QhaarError(f"{name} is a number of the field, and takes no value", fix="leave the value out")
            if not isinstance(value, Fraction):
                field, number = with_number(field, name, value)
                self._numbers[name] = number, field
        if settings.over is not None:
            self.field: Field = field_from(settings.over)
            return
        free = [name for name in names.parameters if name not in self.fixed and name not in field.names]
        self.field = with_parameters(field, free)
        for file, line in names.lines("relation"):
            if names.relations[line] == "scalars":
                self._impose(file, line)
        if "q" in self.fixed and not self.values()["q"]:
            self._refuse_q()
        if isinstance(names.sizes.get("n"), Size):
            self.field = with_parameters(self.field, [*self._nth_powers(), "n"])

    def values(self) -> dict[str, Coefficient]:
        """Of the parameters, and of the field's own names."""
        field = self.field
        values = {name: field.parameter(name) for name in field.names}
        for name, value in self.fixed.items():
            values[name] = field.convert(*self._numbers[name]) if name in self._numbers else self._rational(name, value)
        return values | {name: field.build(*plain) for name, plain in self._names.settings.values.items()}

    def scopes(self) -> Scopes:
        """For the field as it is so far."""
        return Scopes(self._names, self.field, self.values())

    def adjoin(self, needed: NeedsRoot) -> None:
        self.field = enlarged(self.field, needed.descriptor)

    def _rational(self, name: str, value: Fixed) -> Coefficient:
        assert isinstance(value, Fraction)
        try:
            return self.field.number(value)
        except ZeroDivisionError:
            raise QhaarError(
                f"{name} cannot be {value}, since {self.field.characteristic} is 0 in this field",
                fix="take another value",
            ) from None

    def _differences(self, file: RuleFile, relation: statements.Relation) -> Iterator[Coefficient]:
        evaluator = self.scopes().free(file)
        for variables in evaluator.integers.loops(relation.clauses, {}):
            yield evaluator.scalar(relation.left, variables) - evaluator.scalar(relation.right, variables)

    def _impose(self, file: RuleFile, line: Line) -> None:
        """Each instance is evaluated in the field that those before it have made."""
        relation = self._names.statement(file, line)
        assert isinstance(relation, statements.Relation)
        from ...fields.relations import impose

        with located(line.span):
            while True:
                try:
                    value = next(filter(None, self._differences(file, relation)), None)
                except NeedsRoot as needed:
                    self.adjoin(needed)
                    continue
                if value is None:
                    return
                if self.field.is_constant(value):
                    self._require_numbers(relation)
                self.field = impose(self.field, value)

    def _require_numbers(self, relation: statements.Relation) -> None:
        """Only a relation among plain numbers, such as 3 = 0, may set the characteristic."""
        names = self._names
        mentioned = {node.name for node in tree.walk(relation) if isinstance(node, tree.Name | tree.Indexed)}
        if self.fixed and mentioned & {*names.definitions, *names.yielding, *self.fixed}:
            given = shorten(", ".join(f"{name} = {value}" for name, value in self.fixed.items()))
            raise QhaarError(
                f"this relation does not hold for {given}, which leaves only the zero algebra",
                fix="give a value that satisfies it, or none",
            )
        if mentioned & {*names.parameters, *self.field.names}:
            raise QhaarError(
                "this relation contradicts what is known of these scalars, which leaves only the zero algebra",
                fix="give each scalar one relation",
            )

    def _refuse_q(self) -> None:
        lines = self._names.lines("rule", "relation", "modulo", "group", "use")
        if any(_DIVIDES_BY_Q.search(line.span.text) for _, line in lines):
            raise QhaarError("q cannot be 0, since the relations divide by it", fix="take another value, such as 1/2")

    def _nth_powers(self) -> list[str]:
        """With a symbolic n, the parameters that stand for the n-th powers of what q is made of."""
        names = self._names
        bases = ["q"] if "q" in names.parameters else names.parameters[:1]
        for declaration in names.definitions["q"] if "q" in names.constants else ():
            assert declaration.body is not None
            mentioned = {getattr(node, "name", "") for node in tree.walk(declaration.body)}
            if not (bases := [name for name in names.parameters if name in mentioned]):
                with suppress(NeedsRoot):
                    number = self.field.rational(self.scopes().free(declaration.home).scalar(declaration.body, {}))
                    return [] if number in (None, 1, -1) else [nth_power_name(number)]
        numbers = {name: value for name, value in self.fixed.items() if isinstance(value, Fraction)}
        return [nth_power_name(base) for name in bases if (base := numbers.get(name, name)) not in (1, -1)]
