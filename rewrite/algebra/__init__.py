"""The algebra that a set of rules gives: normal forms, tensors and maps."""
