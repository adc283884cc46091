"""From the syntax tree of an expression to its value."""
