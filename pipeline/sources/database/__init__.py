"""A table or a query of PostgreSQL or SQLite as a source."""
