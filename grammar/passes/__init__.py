"""Passes over the tokens of a text, which settle what no context-free grammar can."""
