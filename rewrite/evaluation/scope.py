"""What the evaluator asks of an algebra: the meaning of its names, its functions and its normal forms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from threading import local
from typing import Any, Literal, NamedTuple, Protocol

from ...grammar.errors import Span, shorten
from ...grammar.limits import Limits
from ...grammar.names import Vocabulary
from ...grammar.signatures import Signature
from ...grammar.statements import Head
from ...grammar.tree import Call, Indexed, Node
from ..affine import Affine
from ..algebra.system import System
from ..algebra.tensor import TensorSum
from ..conditions import Conditions
from ..fields.field import Coefficient, Field
from ..free.formal import Formal
from ..trampoline import Recursion
from .integers import Integers, Variables
from .scalars import Arithmetic

Value = Formal | TensorSum | Coefficient
Kind = Literal["element", "scalar", "value", "integer", "size", "list", "tree"]


@dataclass(eq=False, repr=False)
class Function(Signature):
    """A function that a higher layer adds. It is called as call(site, *arguments), with a `Site`.

    An "element" arrives as a Formal, a "value" may also be a scalar or a tensor, a "size" is an int or an Affine,
    a "list" is a tuple of whole numbers, and a "tree" is not evaluated. If it `takes` None, it reads `site.node`.
    `inverse` is what a negative power of the function calls, as in S^-1(b).
    """

    call: Callable[..., Value]
    takes: tuple[Kind, ...] | None = ("element",)
    inverse: Callable[..., Value] | None = None


@dataclass(eq=False, repr=False)
class Declaration:
    """A head such as x[i,j] with the clauses that say which indices it covers. A generator has no `body`.

    `home` is the file that it stands in, as `Scope.within` takes it. `arguments` make it a function.
    """

    head: Head
    clauses: list[Node]
    home: Any
    body: Node | None = None
    arguments: tuple[str, ...] = ()

    @property
    def indices(self) -> list[Node]:
        return self.head.indices if isinstance(self.head, Indexed) else []

    def describe(self) -> str:
        last = self.clauses[-1].span if self.clauses else self.head.span
        whole = self.head.span.to(last).text if self.body is None else self.head.span.text
        return shorten(" ".join(whole.split()), 80)


class Pending(local):
    """What one thread is in the middle of."""

    def __init__(self) -> None:
        self.lets: set[Any] = set()
        self.asked: dict[Declaration, bool] = {}  # whether they are whole
        self.depth = 0  # of the calls of functions that `let` defines
        self.calls: dict[Any, tuple[Any, Value, Conditions]] = {}  # those made since the outermost one began


class Memo:
    """What the evaluators of one algebra, over one field, have found out. It is theirs alone to read and write."""

    def __init__(self) -> None:
        self.values: dict[Any, tuple[Value, Conditions]] = {}  # of lets
        self.matches: dict[Any, Any] = {}
        self.inverses: dict[Any, Formal | None] = {}
        self.whole: dict[Any, bool] = {}  # whether a name stands for a plain number
        self.pending = Pending()

    @cached_property
    def rational(self) -> Memo:
        """For the whole numbers of an algebra in characteristic p."""
        return Memo()


class Scope(Protocol):
    """The names of an algebra, as one of its files sees them."""

    @property
    def owner(self) -> Any:
        """The algebra itself. The evaluator only hands it on to the functions."""

    @property
    def field(self) -> Field: ...

    @property
    def limits(self) -> Limits: ...

    @property
    def sizes(self) -> Mapping[str, int | Affine]: ...

    @property
    def vocabulary(self) -> Vocabulary: ...

    @property
    def functions(self) -> Mapping[str, Function]: ...

    @property
    def symmetric(self) -> bool:
        """Whether this file says `convention symmetric`."""

    @property
    def memo(self) -> Memo:
        """The same for all files of the algebra."""

    @property
    def system(self) -> System:
        """Gives normal forms. It is not asked for by an evaluator that reads rules."""

    def scalar(self, name: str) -> Coefficient | None:
        """The value of a parameter, or of a constant such as i; None where this file sees a declaration instead."""

    def declarations(self, name: str) -> Sequence[Declaration]:
        """The cases of a name, always as the same objects. What `use ... with` puts for a parameter is one too."""

    def within(self, home: Any) -> Scope:
        """The scope of the file in which a declaration stands."""

    def relations(self) -> Iterable[tuple[Any, Node]]:
        """The home and the left side of each rule and relation, in which to look for named inverses."""


class Evaluating(Protocol):
    """What a function may ask of the evaluator that calls it."""

    scope: Scope
    field: Field
    integers: Integers
    scalars: Arithmetic
    bare_stars: Sequence[Span]
    options: Mapping[str, Any]
    building: bool

    @property
    def conditions(self) -> Conditions: ...

    def assume(self, conditions: Conditions) -> None: ...

    def value(self, node: Node, variables: Variables | None = None) -> Value: ...

    def element(self, node: Node, variables: Variables | None = None) -> Formal: ...

    def scalar(self, node: Node, variables: Variables | None = None) -> Coefficient: ...

    def as_scalar(self, value: Value, span: Span, complaint: str = ..., fix: str = ...) -> Coefficient: ...

    def visit(self, node: Node, variables: Variables) -> Recursion[Value]:
        """`value`, for those who run on the trampoline."""

    def within(self, home: Any) -> Evaluating: ...


class Site(NamedTuple):
    """Where a function is called."""

    evaluator: Evaluating
    node: Call
    variables: Variables

    @property
    def owner(self) -> Any:
        return self.evaluator.scope.owner

    @property
    def options(self) -> Mapping[str, Any]:
        return self.evaluator.options

    @property
    def bare_stars(self) -> list[Span]:
        """The products among the arguments that may be meant as stars."""
        _, start, end = self.node.span
        return [span for span in self.evaluator.bare_stars if start <= span.start < end]
