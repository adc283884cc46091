"""Rewriting with indices that stay symbols: free ones, and those of sums up to n."""
