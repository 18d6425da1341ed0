"""The install as a whole: opening, filling, checking, backing up and restoring it."""
