"""What may come of the ratings: a season, a knockout, and the games that would tell the most."""
