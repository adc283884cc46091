"""Results and proofs for all values of symbolic indices."""
