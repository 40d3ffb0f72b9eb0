"""Answers from a published store, for the command line and for `import ogive` alike.

Only `matchups` and `restoring` load a model, and with it numba; the others are SQL, and quick.
"""
