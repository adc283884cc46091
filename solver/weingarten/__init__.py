"""Haar states by invariant tensors, which need no normal form."""
