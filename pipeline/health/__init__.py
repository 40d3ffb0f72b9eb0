"""Whether a store and what feeds it need a person, and telling that person."""
