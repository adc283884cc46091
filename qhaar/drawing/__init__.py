"""Pictures: the dependency graph, and plots of values."""
