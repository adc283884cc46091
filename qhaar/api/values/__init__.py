"""Scalars, elements and tensors, and how any result is exported."""
