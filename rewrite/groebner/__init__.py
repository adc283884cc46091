"""Confluence, and completion."""
