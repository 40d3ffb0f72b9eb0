"""Compares the models' forecasts on the stored games."""
