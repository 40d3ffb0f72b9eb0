"""Cumulative distribution networks, and skill ratings built on them. Numerics only."""
