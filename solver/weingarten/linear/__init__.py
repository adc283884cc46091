"""SU_q(n) and U_q(n), by the Hecke algebra."""
