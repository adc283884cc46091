"""The algebra that a presentation gives: its rules, checked or completed, and its module."""
