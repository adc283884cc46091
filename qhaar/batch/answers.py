"""Computes one query. This runs in a worker process."""

from __future__ import annotations

import warnings

from ..api.algebras import Algebra
from ..api.queries import answer
from ..grammar.errors import QhaarError, QhaarWarning, Source
from ..rewrite.language.presentation import Presentation
from ..solver.functions import FUNCTIONS
from .queries import Options, Query, Recipe, Record


class Answerer:
    """Keeps the algebra of the last query. Files that use one algebra share its memo tables."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self._last: tuple[Recipe, Presentation, Algebra] | None = None

    def algebra_of(self, recipe: Recipe) -> Algebra:
        last = self._last
        if last is None or last[0][:2] != recipe[:2]:
            twin = last[1] if last is not None and last[0].structure == recipe.structure else None
            with warnings.catch_warnings(action="ignore"):  # those of the file are reported once, when it is read
                presentation = Presentation(recipe.files, self.options.settings, FUNCTIONS, twin)
            last = self._last = recipe, presentation, Algebra(presentation)
        return last[2]

    def answer(self, query: Query) -> Record:
        """The key "text" is for the terminal, and is not stored."""
        options, source = self.options, Source(query.text, query.recipe.name, query.line)
        with warnings.catch_warnings(record=True, action="always", category=QhaarWarning) as caught:
            try:
                algebra = self.algebra_of(query.recipe)
                fields = answer(
                    algebra, source, query.variables, method=options.method, style=options.style, trace=options.trace
                )
                status = "failed" if "residual" in fields else "ok"
            except QhaarError as error:
                status, fields = "error", {"error": str(error)}
        notes = list(dict.fromkeys(str(warning.message) for warning in caught or ()))
        return query.record(status, fields | ({"warnings": notes} if notes else {}))
