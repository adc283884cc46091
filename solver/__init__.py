"""Quantum groups: the Hopf structure, linear relations, their schedule, and the Haar state."""
