"""Algebras of many modes, which are graded tensor products of small ones."""
