"""What a user can ask for, from start to end. Only these open a store for writing."""
