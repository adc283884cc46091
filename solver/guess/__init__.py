"""Closed forms and recurrences, guessed from values. Nothing here knows where the values come from."""
