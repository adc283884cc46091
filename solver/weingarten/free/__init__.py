"""The free quantum groups, by the Jones-Wenzl basis of their invariant tensors."""
