"""Rows of a known layout to validated games, and rejects."""
