"""Spreadsheets in and out: reading files as people save them, guessing their fields, and writing them safely.

`open_table` gives a file's header and rows as text. `survey` reads every row once and learns how each column is
written. `guess` turns that into fields, and `cells` into values.
"""
