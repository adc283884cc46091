"""Confluence for every n, and for families without end."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations_with_replacement, islice

from ...grammar import statements, tree
from ...grammar.errors import Span
from ...grammar.spelling import with_indices
from ...rewrite.groebner.confluence import Failure, Verdict
from ...rewrite.indexed.engine import Engine
from ...rewrite.indexed.pairs import VACUUM, Pairs
from ...rewrite.indexed.reading import Terms, reached_from
from ...rewrite.indexed.terms import SUMMED, Factor, negated, plain, product, region_at, substituted
from ...rewrite.language.relations.sample import sample_of
from ...rewrite.presented.algebra import PresentedAlgebra
from ...rewrite.symbolic.regions import Region, variable
from .statements import labelled, pairs_of

_LARGE = 100  # any n whose ranges count as long
_SMALL = 4  # the sizes at which a witness is sought where no proof applies


Paths = Callable[[Engine], Terms]


def at_size(algebra: PresentedAlgebra, n: int) -> PresentedAlgebra:
    return algebra.with_settings(replace(algebra.settings, n=n, over=None))


def deciding_size(algebra: PresentedAlgebra) -> int | None:
    """Return an n at which every ambiguity of every size has a like, or None if the rules are not of that kind.

    They must use an index in 1..n only as it stands, or to compare it with another. Two of them that overlap then hold
    no more values than this.
    """
    names = algebra.names
    if (
        names.lines("modulo", "truncated")
        or names.endless
        or any(s.generators for _, s in names.statements(statements.Ordering))
    ):
        return None
    lines = [
        place for place in names.lines("generators", "rule", "relation") if names.relations.get(place[1]) != "vectors"
    ]
    nodes = [*reached_from(algebra, (names.statement(*place) for place in lines))]
    ends = [node.last for node in nodes if isinstance(node, tree.Range) and node.first.span.text == "1"]
    if any(isinstance(node, tree.Name) and node.name == "n" and node not in ends for node in nodes):
        return None
    if not any(getattr(node, "name", "") == "n" for node in ends):
        return 1
    sample = sample_of(at_size(algebra, _LARGE).scopes)
    return 2 * sample.depth - min(map(len, sample.places.values())) if [*sample.ends] == [1, _LARGE + 1] else None


def check_every_size(algebra: PresentedAlgebra) -> tuple[Verdict, str | None]:
    """Check the rules for every n and all indices. Return the verdict, and why it is proved, or None if it is not."""
    last = deciding_size(algebra)
    if algebra.names.endless is None:
        for n in range(1, (last or _SMALL) + 1):
            verdict, construction = (sized := at_size(algebra, n)).verdict(), sized.construction
            if not verdict:
                failures = [f._replace(message=f"at n = {n}, {f.message}") for f in verdict.failures]
                return replace(verdict, failures=failures), None
        is_as_declared = construction.arrangement.alphabet is construction.equations.alphabet
        if last and is_as_declared and {*construction.order.weights} <= {1} and construction.defining.verdict:
            return verdict, f"the rules only compare their indices, so the sizes up to {last} show every case"
    pairs = algebra.cached(pairs_of)
    verdict = Verdict("deglex", len(algebra.source.schemas), 0)
    if not _is_lie(pairs):
        return verdict, None
    is_proved = True
    for what, letters, region, span, paths in _ambiguities(pairs):
        verdict.ambiguities = (verdict.ambiguities or 0) + 1
        if rest := (engine := Engine(pairs, region)).settled(paths(engine)):
            is_proved = False
            for point in islice(_witnesses(engine, rest), 1):
                values = {name: ((), k) for name, k in point.items()}
                shown = [labelled(algebra, {str(k): i[1] for k, i in enumerate(x.at(values).indices)}) for x in letters]
                word = " ".join(with_indices(x.name, indices.values()) for x, indices in zip(letters, shown))
                size = f", at n = {point['n']}" if algebra.symbolic else ""
                verdict.failures.append(
                    Failure("confluence", f"{what} fails for {word}{size}", span, "correct the relations")
                )
    return verdict, "the Jacobi identity holds for all indices" if is_proved else None


def _is_lie(pairs: Pairs) -> bool:
    """Return whether the relations give each pair a bracket that is linear in the generators, and say nothing else."""
    if pairs.unused or not pairs.is_uniform:
        return False
    both = [(x, y) for x in pairs.rank for y in pairs.rank]
    exchanges = {pair: case for pair in both if (case := pairs.exchange(pair))}
    for (x, y), case in exchanges.items():
        is_square = x == y and case.swap == -1 and pairs.algebra.field.characteristic != 2
        if case.swap not in (1, -1) or any(len(term.word) > 1 for term in case.terms):
            return False
        if any(short.terms or not is_square for short in pairs.shortenings((x, y))):
            return False
    return True


def _ambiguities(pairs: Pairs) -> Iterator[tuple[str, tuple[Factor, ...], Region, Span | None, Paths]]:
    """Yield each ambiguity with free indices: its name, letters and range, and the difference of its two ways."""
    one, names = pairs.reader.one, pairs.algebra.names
    span = next((equation.schema.span for equation in pairs.equations if equation.schema), None)

    def free(*families: str) -> tuple[Factor, ...]:
        letters = pairs.letters(*families)
        count = sum(len(letter.indices) for letter in letters)
        return tuple(x.at({f"@{k}": plain(f"x{count - k:02}") for k in range(count)}) for x in letters)

    def bracketed(letters: tuple[Factor, ...]) -> Paths:
        x, y, z = ([one._replace(word=(letter,))] for letter in letters)
        return lambda e: product(e.normal(product(x, y)), z) + negated(product(x, e.normal(product(y, z))))

    for equation in pairs.equations:
        if equation.schema and (first := next((term for term in equation.terms if len(term.word) > 1), None)):
            inside = sorted(
                {
                    x
                    for t in equation.terms
                    for f in t.word
                    for i in f.indices
                    for x, _ in i[0]
                    if x.startswith(SUMMED * 2)
                }
                | equation.region.names - {"n"}
            )
            for sequence in inside, inside[::-1]:
                values = {name: plain(f"x{k:02}") for k, name in enumerate(sequence)}
                terms = [new for term in equation.terms for new in substituted(term, values)]
                region = region_at(equation.region, values) & pairs.sizes
                yield (
                    "this relation",
                    tuple(x.at(values) for x in first.word),
                    region,
                    equation.schema.span,
                    lambda _, terms=terms: terms,
                )  # type: ignore[misc]
    descending = sorted(pairs.rank, key=pairs.rank.__getitem__, reverse=True)
    triples = [*combinations_with_replacement(descending, 3)]
    triples += [
        (*pair, vector)
        for pair in combinations_with_replacement(descending, 2)
        for vector in sorted(names.vectors - {VACUUM})
    ]
    for families in triples:
        what = "the Jacobi identity" if families[2] in pairs.rank else "the action on the vector"
        yield what, (letters := free(*families)), pairs.range_of(letters), span, bracketed(letters)


def _witnesses(engine: Engine, rest: Terms) -> Iterator[dict[str, int]]:
    """Yield small values of the free indices and of n at which some terms are not 0."""
    held = {name for term in rest for x in term.word + term.parameters for index in x.indices for name, _ in index[0]}
    names = sorted(
        x for x in held.union(engine.given.names, *({*t.variables} | t.guard.names for t in rest)) if x[0] != SUMMED
    )
    for reach in (1, 2, 3, 6):
        for term in rest:
            region = (term.guard & engine.given).without(term.dummies)
            box = region.where(
                *(form for x in map(variable, names) if region.minimum(x) is None for form in (x + reach, reach - x))
            )
            for point in islice(box.points(names), 200):
                values = {name: ((), k) for name, k in point.items()}
                if Engine(engine.pairs, Region()).settled(new for part in rest for new in substituted(part, values)):
                    yield point
