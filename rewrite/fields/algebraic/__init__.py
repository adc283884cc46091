"""What algebraic generators need: their place among the complex numbers, roots, and maps between fields."""
