"""Fieldkeep: change your fields without breaking old records."""
