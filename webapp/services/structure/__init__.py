"""What items are sorted into: worktypes, their statuses, and workbins."""
