"""Fields of coefficients, and linear algebra over them."""
