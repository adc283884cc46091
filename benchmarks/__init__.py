"""Benchmarks. Run `python -m benchmarks --help` in the folder of the source."""
