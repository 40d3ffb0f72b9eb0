"""The DuckDB store: reading it, upgrading it, and replacing it atomically."""
