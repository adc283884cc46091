"""Left modules, which `vector` and its relations present."""
