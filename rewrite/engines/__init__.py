"""Ways to multiply under rules. Each equals the plain one."""
