"""The public functions of this package."""

from gridcert.publish.archive import archive
from gridcert.publish.report import report
from gridcert.publish.show import show
from gridcert.publish.table import table

__all__ = ["archive", "report", "show", "table"]
