"""How each format spells scalars, monomials and lists."""
