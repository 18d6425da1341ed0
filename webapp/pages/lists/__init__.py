"""Items as a list, a board and a chart, with their filters, saved views and bulk edits; and the trash."""
