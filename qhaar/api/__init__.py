"""The library's classes and functions. `qhaar` exports the public ones."""
