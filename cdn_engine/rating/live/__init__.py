"""Rating one game at a time, by name: `Rater`, and what it takes and gives."""
