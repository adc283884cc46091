"""What can be asked of any algebra."""
