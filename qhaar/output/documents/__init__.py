"""The documents of each kind of result."""
