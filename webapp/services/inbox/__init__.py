"""Notifications: who is told of what, in their inbox and by email."""
