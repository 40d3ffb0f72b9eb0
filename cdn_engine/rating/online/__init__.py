"""`Rater`, which rates one game at a time."""
