"""Hopf *-algebras: their structure, and what follows from it alone."""
