"""An algebra as its rule files present it. Nothing of the size of its rules is built until someone needs them."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

from ...grammar.errors import QhaarError, Source, Span
from ...grammar.signatures import MAP
from ...grammar.statements import Map, Title
from ..affine import Affine
from ..algebra.system import System
from ..evaluation.evaluator import Evaluator, read
from ..evaluation.scope import Function, Scope, Site, Value
from ..fields.choice import enlarged
from ..fields.field import Coefficient, NeedsRoot
from ..free.alphabet import Alphabet
from ..free.formal import Formal
from ..free.order import Order
from ..free.rule import Rule
from ..groebner.confluence import Verdict
from .files import Files, find, typed
from .names.namespace import Namespace
from .names.rulefile import RuleFile
from .names.scalars import Scalars
from .names.scope import Scopes
from .relations import assumptions
from .relations.roots import adjoin_roots
from .settings import Settings

if TYPE_CHECKING:
    from .modules.left import LeftModule
    from .relations.canonical import Canonical
    from .relations.equations import WrittenRelation

Part = TypeVar("Part")
Functions = Mapping[str, Function]


def load(label: str, settings: Settings, functions: Functions, *, is_path: bool = False) -> Presentation:
    """A shipped algebra or a file. `functions` are those that higher layers add to expressions."""
    file = find(label, None, settings.limits, Span(Source(label), 0, len(label)), is_path=is_path)
    return Presentation({("", label): file}, settings, functions)


def from_text(text: str, settings: Settings, functions: Functions, name: str = "text") -> Presentation:
    return Presentation({("", name): typed(text, name, settings.limits)}, settings, functions)


class Presentation:
    """A `twin` has the same `structure`, and lends its system and its parts, with their memo tables."""

    def __init__(
        self, files: Files, settings: Settings, functions: Functions, twin: Presentation | None = None
    ) -> None:
        self.settings, self.limits, self.functions = settings, settings.limits, functions
        known = {**functions, "expect": _EXPECT}
        self.names = names = Namespace(files, settings, known)
        self.files, self.root, self.sizes = names.files, names.root, names.sizes
        self.statements, self.covers = names.statements, names.covers
        self.matrices = tuple(names.matrices)
        self.n = settings.n if "n" in self.sizes else None
        self.symbolic = isinstance(self.sizes.get("n"), Affine)
        titles = [title.name for file, title in names.statements(Title) if file is self.root]
        self.name = titles[-1] if titles else str(self.root.source.name).removesuffix(".rules")
        scalars = Scalars(names)
        if settings.over is None:
            adjoin_roots(names, scalars)
        self.field, self.fixed, values = scalars.field, scalars.fixed, scalars.values()
        self.number_texts = scalars.texts
        self.parameters = {name: values[name] for name in names.parameters}
        maps = {name: Function(partial(_apply, functions[MAP], name)) for name in names.maps if MAP in functions}
        known |= maps
        if names.vectors:
            from .modules import vectors

            known |= {name: vectors.guarded(function) for name, function in {**functions, **maps}.items()}
        self.scopes = Scopes(names, self.field, values, known, self)
        self._stated = assumptions.stated(self.scopes)
        self._original: Presentation = twin._original if twin else self
        self._parts: dict[Any, Any] = {}
        self._lock = threading.RLock()
        self._is_building = False
        self._system: System | None = None

    @cached_property
    def structure(self) -> str:
        """The identity of the algebra: the same also for files that only give names to its elements."""
        from . import identity

        return identity.structure(self.names, self.field, self.fixed)

    @cached_property
    def digest(self) -> str:
        """The same for presentations that differ only in their queries, comments between statements and paths."""
        from . import identity

        return identity.digest(self.names, self.field, self.fixed)

    def part(self, make: Callable[[Presentation], Part]) -> Part:
        """What a higher layer builds on the algebra, such as its Haar state: made once, and shared among twins."""
        owner = self._original
        with owner._lock:
            if make not in owner._parts:
                owner._parts[make] = make(owner)
            return cast(Part, owner._parts[make])

    def over(self, needed: NeedsRoot) -> Presentation:
        """The same algebra over the larger field that a query asks for."""
        field = enlarged(self.field, needed.descriptor)
        old = {name: self.field.build(*plain) for name, plain in self.settings.values.items()}
        values = {name: field.plain(field.convert(value, self.field)) for name, value in old.items()}
        return Presentation(self.files, replace(self.settings, over=field.descriptor, values=values), self.functions)

    def evaluator(self, file: RuleFile | None = None, bare_stars: Sequence[Span] = (), **options: Any) -> Evaluator:
        return Evaluator(self.scopes[file or self.root], bare_stars, **options)

    def read(self, text: str, **options: Any) -> tuple[Value, Evaluator]:
        """The value of an expression, and the evaluator that knows its bare stars."""
        return read(self.scopes[self.root], text, **options)

    @property
    def stars(self) -> dict[str, str]:
        """The names of generators that are each other's star, as a† and a are."""
        return self.names.partners("star")

    @property
    def inverses(self) -> dict[str, str]:
        return self.names.partners("inverse")

    def target(self, stated: Map) -> Presentation:
        """The algebra that a map goes into, over the same field."""
        file, line = next((file, line) for file, line in self.names.lines("map") if line.span == stated.span)
        if (target := self.names.target(file, line)) is None:
            return self
        evaluator, field = self.scopes.free(file), self.field
        fixed = {name: value for name, value in self.fixed.items() if name in target.names.parameters}
        values = {}
        for name in target.names.parameters:
            value = evaluator.scalar(target.values[name], {}) if name in target.values else evaluator.parameter(name)
            if value != self.parameters.get(name):
                values[name] = field.plain(value)
        settings = replace(target.names.settings, fixed=fixed, over=field.descriptor, values=values)
        if (key := (line.span, "target")) not in self._parts:
            self._parts[key] = Presentation(target.names.files, settings, self.functions)
        return cast(Presentation, self._parts[key])

    def target_evaluator(self, file: RuleFile, stated: Map) -> Evaluator:
        """For the images of a map. It sees the names of the target, and the sizes and scalars of the map's file."""
        if (target := self.target(stated)) is self:
            return self.evaluator(file)
        from .names.targets import ImageScope

        return Evaluator(cast(Scope, ImageScope(target.scopes[target.root], self.scopes[file], self.names.closure)))

    @cached_property
    def canonical(self) -> Canonical:
        if self._original is not self:
            return self._original.canonical
        from .relations.canonical import Canonical
        from .relations.equations import Equations

        return Canonical(Equations(self.scopes), lambda: self.structure, self._stated)

    def _built(self, name: str) -> Any:
        """A member of `canonical`, which one thread builds, and no rule may ask for."""
        canonical, owner = self.canonical, self._original
        if name in vars(canonical):
            return getattr(canonical, name)
        with owner._lock:
            if owner._is_building:
                raise QhaarError("a rule cannot use what needs the finished algebra", fix="write it out in generators")
            owner._is_building = True
            try:
                return getattr(canonical, name)
            finally:
                owner._is_building = False

    @property
    def alphabet(self) -> Alphabet:
        return cast(Alphabet, self._built("alphabet"))

    @property
    def order(self) -> Order:
        return cast(Order, self._built("order"))

    @property
    def rules(self) -> list[Rule]:
        """As they are written, with each `relation` oriented."""
        return cast(list[Rule], self._built("written").rules)

    def written_relations(self) -> list[WrittenRelation]:
        """Every rule, relation and modulo of the algebra, in the free algebra."""
        written = self._built("written")
        equations = written.equations
        return cast("list[WrittenRelation]", written.relations([*equations.of_elements, *equations.central]))

    def module_relations(self) -> tuple[list[WrittenRelation], Order]:
        """Those on the vectors, each of which is one more letter, and the order that compares these letters too."""
        written = self._built("written")
        return written.relations(written.equations.of_vectors), written.arrangement.with_vectors()

    @property
    def system(self) -> System:
        """The algebra, under rules that give canonical forms, or that warn where they may not."""
        if self._system is None:
            self._system = self._built("system")
        self.canonical.announce()
        return self._system

    def finished_system(self) -> System:
        """For what needs all the rules, and no vectors."""
        _ = self.system
        return self.canonical.finish()

    @property
    def left_module(self) -> LeftModule:
        _ = self.system
        return self.canonical.module

    def holds_vector(self, element: Formal) -> bool:
        if not self.names.vectors:
            return False
        from .modules import vectors

        return vectors.holds_vector(element, self.names.vectors, lambda: self.alphabet)

    def require_element(self, element: Formal) -> Formal:
        """For what is defined on the algebra alone, such as its Haar state."""
        if self.holds_vector(element):
            from .modules import vectors

            raise vectors.not_an_element()
        return element

    @property
    def assumptions(self) -> tuple[Coefficient, ...]:
        """What must not vanish for the results so far to hold."""
        divisors = self.canonical.divisors() if "canonical" in vars(self._original) else self._stated
        return tuple(assumptions.factors(divisors, self.field))

    def announce(self) -> None:
        """Warn of a zero algebra, of assumptions, and of an order or rules that the files do not state."""
        if "canonical" in vars(self._original):
            self.canonical.announce()

    def verdict(self) -> Verdict:
        """Prove termination and check confluence of the files as they are written, whatever is known already."""
        verdict = cast(Verdict, self._built("verdict"))
        self.announce()
        return replace(verdict, failures=list(verdict.failures))


def _apply(maps: Function, name: str, site: Site, element: Formal) -> Value:
    return maps.call(site, name, element)


def _expect(site: Site, element: Formal) -> Coefficient:
    _ = site.owner.left_module
    return cast(Coefficient, site.owner.system.expect(element))


_EXPECT = Function(_expect, gives="scalar")
