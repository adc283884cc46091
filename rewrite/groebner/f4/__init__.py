"""Completion by the kernel's F4: modulo primes and lifted, or over the field itself."""
