"""Brings the store's log of games in line with new and changed sources."""
