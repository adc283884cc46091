"""The irreducible corepresentations of SU_q(n) and U_q(n), through the dual action of U_q(gl_n)."""
