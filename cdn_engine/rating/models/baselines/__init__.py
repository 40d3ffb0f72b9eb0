"""Classic rating systems behind the same interface, for fair comparison."""
