"""Ogive: streaming skill ratings. The command line and the Python front door."""
