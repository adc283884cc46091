"""Elements and scalars with symbolic exponents: their normal forms, their sums, and proofs for all values."""
