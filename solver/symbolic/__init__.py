"""Expressions with whole variables: their values, their Haar values, their formulas, and proofs for all values."""
