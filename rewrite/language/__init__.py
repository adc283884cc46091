"""From rule files to an algebra."""
