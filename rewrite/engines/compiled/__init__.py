"""The engines whose inner loops are in the kernel, and how coefficients go in and out."""
