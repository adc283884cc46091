from .structure import Structure

__all__ = ["Structure"]
