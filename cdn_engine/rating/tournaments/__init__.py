"""What may come of the skills: a season, a knockout, and the games that would tell the most."""
