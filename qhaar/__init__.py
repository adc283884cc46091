"""Term rewriting for noncommutative algebras, and exact integration over quantum groups.

>>> import qhaar
>>> A = qhaar.algebra("slq", n=3)
>>> A("e a")
a e - (q - q^-1) b d
>>> A("a e a^* e^*").haar()
q^2/((q^2 + 1)^2 (q^4 + 1))

The names below are the public interface. The modules behind them are not. Each is loaded when it is first used.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

if not os.path.isdir(os.path.join(__path__[0], "grammar")):
    # Python was started in the folder of the source, where the other layers lie beside this one. An installed copy
    # of them comes first, since it has the compiled kernel.
    from pkgutil import extend_path

    __path__ = [*extend_path(__path__, __name__), os.path.dirname(__path__[0])]

from .moved import answer_to_old_names

__version__ = "0.2.0"

_HOMES = {
    "Algebra": "api.algebras",
    "CompletedRules": "api.completions",
    "Corepresentation": "api.corepresentations",
    "Element": "api.elements",
    "Gram": "api.grams",
    "Guess": "api.guesses",
    "HaarTable": "api.tables",
    "LimitError": "grammar.errors",
    "Limits": "grammar.limits",
    "Monomial": "api.tables",
    "Proof": "api.proofs",
    "QhaarError": "grammar.errors",
    "QhaarWarning": "grammar.errors",
    "RulesError": "rewrite.groebner.confluence",
    "Scalar": "api.scalars",
    "Tensor": "api.tensors",
    "algebra": "api.algebras",
    "complete": "api.completions",
    "export": "api.exports",
    "run": "batch.runner",
    "save": "api.exports",
}
__all__ = [*_HOMES]

if TYPE_CHECKING:
    from .api.algebras import Algebra as Algebra
    from .api.algebras import algebra as algebra
    from .api.completions import CompletedRules as CompletedRules
    from .api.completions import complete as complete
    from .api.corepresentations import Corepresentation as Corepresentation
    from .api.elements import Element as Element
    from .api.exports import export as export
    from .api.exports import save as save
    from .api.grams import Gram as Gram
    from .api.guesses import Guess as Guess
    from .api.proofs import Proof as Proof
    from .api.scalars import Scalar as Scalar
    from .api.tables import HaarTable as HaarTable
    from .api.tables import Monomial as Monomial
    from .api.tensors import Tensor as Tensor
    from .batch.runner import run as run
    from .grammar.errors import LimitError as LimitError
    from .grammar.errors import QhaarError as QhaarError
    from .grammar.errors import QhaarWarning as QhaarWarning
    from .grammar.limits import Limits as Limits
    from .rewrite.groebner.confluence import RulesError as RulesError
else:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'qhaar' has no attribute '{name}'")
        globals()[name] = getattr(import_module(f"qhaar.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__


answer_to_old_names()
