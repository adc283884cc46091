"""What can be asked of a Haar state, and how its values come about."""
