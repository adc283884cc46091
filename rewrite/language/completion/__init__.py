"""The `complete` command: from a presentation to a file of confluent rules."""
