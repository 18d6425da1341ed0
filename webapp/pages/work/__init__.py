"""One item: its page, its form, its timeline and its files; and public forms."""
