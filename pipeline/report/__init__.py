"""The report: one HTML file that works offline."""

from .page import as_markdown
from .writing import Written, write_report

__all__ = ["Written", "as_markdown", "write_report"]
