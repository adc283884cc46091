"""From tokens to trees, by the LALR tables of the .lark files."""
