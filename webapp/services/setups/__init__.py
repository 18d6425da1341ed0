"""A space's whole set-up as one file: exporting it, planning it and applying it."""
