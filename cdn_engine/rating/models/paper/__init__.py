"""The rating model of section 5 of Huang and Frey (2008), as published."""

from .model import Paper

__all__ = ["Paper"]
