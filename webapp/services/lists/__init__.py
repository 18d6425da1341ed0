"""Many items at a time: finding, grouping, changing and exporting them."""
