"""Runs each model over each pool's partitions, and stores what it forecasts and learns."""
