"""Worktypes, their statuses, and workbins."""
