"""One item at a time: checking, saving and showing it, with its history, comments and files."""
