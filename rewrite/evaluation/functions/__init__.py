"""What calls and brackets stand for."""
