"""What is found out about an algebra as a whole: its check, rules, words, series and matrices."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ...grammar.errors import QhaarError
from ...rewrite.fields.field import Coefficient
from ...rewrite.free.word import Runs
from ...rewrite.groebner.confluence import Verdict
from ..document import Block, Cells, Context, Document, Grid, Lines, Listed, NamedMatrix, counted, one_by_one
from ..notations.text import Program, Text
from ..printer import Printer, Record, Row
from .formulas import ScalarDocument

_OF_RULES = {"termination", "confluence", "centrality"}


@dataclass
class CheckDocument(Document):
    """The verdict on the rules. `proved` and `undecided` name maps, the latter each with the reason."""

    verdict: Verdict
    name: str
    engine: str | None
    proved: Sequence[str]
    undecided: Mapping[str, str]
    notes: Sequence[str]
    scope: str = ""  # such as "for every n"
    title = "a check"

    def statement(self) -> str:
        return self.conditions.line("this check assumes")

    def _kinds(self) -> tuple[list[str], bool | None]:
        """Return the kinds of the failures, and whether the rules are confluent."""
        kinds = [*dict.fromkeys(failure.kind for failure in self.verdict.failures)]
        return (
            kinds,
            None if self.verdict.ambiguities is None or "confluence" in self.undecided else _OF_RULES.isdisjoint(kinds),
        )

    def record(self, printer: Printer[Text]) -> Record:
        verdict, (kinds, confluent) = self.verdict, self._kinds()
        failures = [
            {"kind": kind, "message": message, "file": span and span.source.name, "line": span and span.line}
            for kind, message, span, _ in verdict.failures
        ]
        record: Record = {
            "algebra": self.name,
            "terminates": None if "confluence" in self.undecided else "termination" not in kinds,
            "confluent": confluent,
        }
        record |= {"rules": verdict.rules, "ambiguities": verdict.ambiguities, "truncated": verdict.truncated}
        record |= {"engine": self.engine, "failures": failures, "proved": self.proved, "notes": self.notes}
        return record | ({"undecided": self.undecided} if self.undecided else {})

    def lines(self, printer: Printer[Text]) -> Lines:
        return (Block("verbatim", line) for line in self._texts())

    def _texts(self) -> Iterator[str]:
        verdict, (kinds, confluent) = self.verdict, self._kinds()
        engine = f", for the {self.engine} engine" if self.engine else ""
        if self.scope:
            outcome = "UNDECIDED" if self.undecided else "ok" if confluent else "FAILED"
            yield self.name
            yield (
                f"termination: {'ok' if outcome == 'FAILED' and 'termination' not in kinds else outcome}"
                + f" {self.scope}" * (outcome == "ok")
            )
            yield f"confluence: {'not checked' if 'termination' in kinds else outcome}" + f" {self.scope}" * (
                outcome == "ok"
            )
            yield from [f"structure: {'FAILED' if kinds else 'ok'} for star"] * bool(self.proved or "star" in kinds)
            yield from (f"\n{QhaarError(*failure[1:])}" for failure in verdict.failures)
            yield from (f"\n{reason}" for reason in self.undecided.values())
            return
        yield f"{self.name}: {counted(verdict.rules, 'rule')}{engine}"
        decreasing = f"ok, every rule decreases the {verdict.order} order"
        yield f"termination: {'FAILED' if 'termination' in kinds else decreasing}"
        if confluent:
            bound = "" if verdict.truncated is None else f" up to degree {verdict.truncated} (truncated)"
            central = f", {counted(verdict.central, 'central relation')}" if verdict.central else ""
            yield f"confluence: ok{bound}, {counted(verdict.ambiguities or 0, 'ambiguity')} joined{central}"
        else:
            yield f"confluence: {'not checked' if confluent is None else 'FAILED'}"
        broken = [kind for kind in kinds if kind not in _OF_RULES]
        for word, names in ("ok", self.proved), ("FAILED", broken), ("UNDECIDED", self.undecided):
            yield from [f"structure: {word} for {', '.join(names)}"] if names else ()
        yield from (f"\n{QhaarError(*failure[1:])}" for failure in verdict.failures)
        yield from (f"\n{name}: {reason}" for name, reason in self.undecided.items())


@dataclass
class RulesDocument(Document):
    """Completed rules, each as its left side and the rows of its right side, and the central relations."""

    context: Context = field()
    rules: Sequence[tuple[Runs, Sequence[Row]]]
    central: Sequence[Sequence[Row]]
    facts: Record

    def _pairs(self, printer: Printer[Text]) -> list[tuple[str, str]]:
        pairs = [(printer.names.monomial(left), printer.formula(right)) for left, right in self.rules]
        return pairs + [(printer.formula(rows), "0") for rows in self.central]

    def lines(self, printer: Printer[Text]) -> Lines:
        return (Block("display", f"{left} = {right}") for left, right in self._pairs(printer))

    def record(self, printer: Printer[Text]) -> Record:
        rules = [{"left": printer.monomial(left), "right": [*printer.terms(right)]} for left, right in self.rules]
        return self.facts | {"rules": rules, "modulo": [[*printer.terms(rows)] for rows in self.central]}

    def cells(self, printer: Printer[Text]) -> Cells:
        return ["left", "right"], self._pairs(printer)

    def code(self, printer: Printer[Program]) -> Iterable[str]:
        notation = printer.notation
        return [notation.listed((notation.rule.format(*pair) for pair in self._pairs(printer)), ",\n ")]


@dataclass
class BasisDocument(Document):
    """The number of normal words of each degree, and the words themselves unless they are only counted."""

    context: Context = field()
    counts: Sequence[int]
    words: Sequence[Runs] | None
    lines_at_once = 64

    def lines(self, printer: Printer[Text]) -> Lines:
        if self.words is not None:
            return (Block("display", printer.names.monomial(word)) for word in self.words)
        texts = [*(f"degree {d}: {number}" for d, number in enumerate(self.counts)), f"total: {sum(self.counts)}"]
        return (Block("prose", text) for text in texts)

    def record(self, printer: Printer[Text]) -> Record:
        listed = {} if self.words is None else {"words": [*map(printer.monomial, self.words)]}
        return {"counts": self.counts, "total": sum(self.counts)} | listed


class SeriesDocument(ScalarDocument):
    """A Hilbert series, with the `growth`, `dimension`, `rate` and `caveat` among its facts."""

    def __init__(self, context: Context, value: Coefficient, facts: Record) -> None:
        super().__init__(context, value)
        self.facts = facts

    def lines(self, printer: Printer[Text]) -> Lines:
        growth, dimension, rate = (self.facts[key] for key in ("growth", "dimension", "rate"))
        details = {
            "finite": f"of dimension {'at most ' * bool(self.facts['caveat'])}{dimension}",
            "polynomial": f"of Gelfand-Kirillov dimension {dimension}",
            "exponential": f"at a rate of about {rate or 0:.6g}",
        }
        return [*super().lines(printer), Block("remark", f"growth: {growth}, {details[growth]}")]

    def record(self, printer: Printer[Text]) -> Record:
        return {"series": printer.notation.scalar(self.value)} | self.facts


@dataclass
class MatricesDocument(Document):
    """The matrix of each generator on a basis of a module."""

    context: Context = field()
    basis: Sequence[Runs]
    matrices: Mapping[str, Sequence[Sequence[Coefficient]]]
    has_elements = False

    def _spelt(self, printer: Printer[Text]) -> dict[str, list[list[str]]]:
        return {
            name: [[printer.scalar(c, factor=False) for c in row] for row in rows]
            for name, rows in self.matrices.items()
        }

    def lines(self, printer: Printer[Text]) -> Lines:
        yield Listed("basis", [*map(printer.names.monomial, self.basis)])
        yield from (NamedMatrix(printer.notation.name(name), rows) for name, rows in self._spelt(printer).items())

    def record(self, printer: Printer[Text]) -> Record:
        return {"basis": [*map(printer.monomial, self.basis)], "matrices": self._spelt(printer)} | printer.legend()

    def cells(self, printer: Printer[Text]) -> Cells:
        labels = [*map(printer.names.monomial, self.basis)]
        rows = ([name, label, *row] for name, m in self._spelt(printer).items() for label, row in zip(labels, m))
        return ["generator", "row", *(f"column{j + 1}" for j in range(len(labels)))], rows

    def code(self, printer: Printer[Program]) -> Iterable[str]:
        notation = printer.notation
        matrices = ((name, notation.listed(map(notation.listed, rows))) for name, rows in self._spelt(printer).items())
        entries = (notation.entry.format(json.dumps(name), notation.matrix_of_rows.format(m)) for name, m in matrices)
        return one_by_one("{", entries, "}")


@dataclass
class SparseMatricesDocument(Document):
    """The nonzero entries of the matrix of each generator, with rows and columns that count from 1."""

    context: Context = field()
    basis: Sequence[Runs]
    matrices: Mapping[str, Mapping[tuple[int, int], Coefficient]]
    has_elements = False

    def _spelt(self, printer: Printer[Text]) -> dict[str, list[tuple[int, int, str]]]:
        return {
            name: [(i + 1, j + 1, printer.scalar(c, factor=False)) for (i, j), c in entries.items()]
            for name, entries in self.matrices.items()
        }

    def lines(self, printer: Printer[Text]) -> Lines:
        yield Listed("basis", [*map(printer.names.monomial, self.basis)])
        columns, rows = self.cells(printer)
        yield Grid({}, columns, [[printer.notation.name(name), *rest] for name, *rest in rows])

    def record(self, printer: Printer[Text]) -> Record:
        return {"basis": [*map(printer.monomial, self.basis)], "entries": self._spelt(printer)} | printer.legend()

    def cells(self, printer: Printer[Text]) -> Cells:
        rows = ([name, *map(str, entry)] for name, entries in self._spelt(printer).items() for entry in entries)
        return ["generator", "row", "column", "value"], rows

    def code(self, printer: Printer[Program]) -> Iterable[str]:
        notation, spelt = printer.notation, self._spelt(printer)
        lists = {name: notation.listed(notation.listed(map(str, entry)) for entry in spelt[name]) for name in spelt}
        return one_by_one("{", (notation.entry.format(json.dumps(name), text) for name, text in lists.items()), "}")
