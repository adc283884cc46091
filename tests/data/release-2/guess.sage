2^m*m
