"""Schemas: reading them, editing a working copy, reviewing and publishing."""
