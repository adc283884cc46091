"""Why a job in the kernel stops early. errors.hpp raises these."""


class Unable(Exception):
    """The job is outside what this engine does, and the next one takes it."""


class Exceeded(Exception):
    """Its argument names the entry of `Limits` that was passed."""


class OutOfBudget(Exception):
    """A trial has used up its work. Its argument says how far it came."""
