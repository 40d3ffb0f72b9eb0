"""How far the ratings can be believed, on simulated leagues and on real games."""
