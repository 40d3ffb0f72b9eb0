"""Cells to names, numbers, flags and times. A column's form is decided once, for all its rows."""
