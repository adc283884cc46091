"""The groups U(n), O(n) and Sp(n), by the cycle types of pairs of pairings."""
