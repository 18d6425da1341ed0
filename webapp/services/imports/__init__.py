"""Importing a spreadsheet: keep the file, read it, map its columns, try every row, then write them as a job."""
