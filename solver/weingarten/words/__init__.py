"""What is integrated: words in entries, traces of matrices, and sums over their indices."""
