"""The free algebra: words, orders, rules, and elements before any rule applies."""
