"""From text to syntax trees that remember their place."""
