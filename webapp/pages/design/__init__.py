"""Designing schemas: the list, the editor, the review and the versions."""
