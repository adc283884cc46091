"""Coefficients, words, orders, rules and the engines. Nothing here knows of quantum groups."""
