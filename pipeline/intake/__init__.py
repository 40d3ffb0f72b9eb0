"""Takes sources into the store's log of games: only what is new, and each game once."""
