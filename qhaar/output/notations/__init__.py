"""The notation of each format."""

from .latex import Latex
from .mathematica import Mathematica
from .python import Python
from .sage import Sage
from .text import Text

__all__ = ["NOTATIONS", "Latex", "Mathematica", "Python", "Sage", "Text"]

NOTATIONS: dict[str, type[Text]] = {
    "text": Text,
    "json": Python,
    "csv": Python,
    "latex": Latex,
    "mathematica": Mathematica,
    "sage": Sage,
}
