"""Splitting players into even teams."""
