"""The kinds of field, one to a file."""
