"""Term rewriting for noncommutative algebras, and exact integration over quantum groups.

>>> import qhaar
>>> A = qhaar.algebra("slq", n=3)
>>> A("e a")
a e - (q - q^-1) b d
>>> A("a e a^* e^*").haar()
q^2/((q^2 + 1)^2 (q^4 + 1))

The names below are the public interface. The modules behind them are not.
"""

import os

if not os.path.isdir(os.path.join(__path__[0], "grammar")):
    # Python was started in the folder of the source, where the other layers lie beside this one. An installed copy
    # of them comes first, since it has the compiled kernel.
    from pkgutil import extend_path

    __path__ = [*extend_path(__path__, __name__), os.path.dirname(__path__[0])]

from .api.algebras import Algebra, algebra
from .api.completions import CompletedRules, complete
from .api.elements import Element
from .api.grams import Gram
from .api.scalars import Scalar
from .api.tables import HaarTable, Monomial
from .api.tensors import Tensor
from .grammar.errors import LimitError, QhaarError, QhaarWarning
from .grammar.limits import Limits
from .moved import answer_to_old_names as _answer_to_old_names
from .rewrite.groebner.confluence import RulesError

_answer_to_old_names()

__version__ = "0.1.0"
__all__ = [
    "Algebra",
    "CompletedRules",
    "Element",
    "Gram",
    "HaarTable",
    "LimitError",
    "Limits",
    "Monomial",
    "QhaarError",
    "QhaarWarning",
    "RulesError",
    "Scalar",
    "Tensor",
    "algebra",
    "complete",
]
