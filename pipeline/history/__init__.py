"""Puts the games that count in order, cuts them into partitions, and loads them as arrays."""
