"""The local cumulative functions whose product is a network's CDF, one family a module."""
