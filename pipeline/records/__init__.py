"""What every stage shares: the game table, names, time keys and the escaping of text."""
