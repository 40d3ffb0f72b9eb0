"""What `import ogive` offers. Only the names that `ogive` itself exports are public."""
