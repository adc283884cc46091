"""Reads traces, and sums over a range that ends with a symbolic n."""
