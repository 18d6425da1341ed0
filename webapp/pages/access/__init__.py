"""Signing in, one's own account, and the administrators' pages for who may do what."""
