"""What the names of rule files stand for."""
