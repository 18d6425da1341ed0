"""Importing a spreadsheet: keep the file, read it, map its columns, try every row, then write them as a job."""

from webapp.services.imports import running

# Whoever imports this package can run its jobs.
__all__ = ["running"]
