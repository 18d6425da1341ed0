"""The rules that a field can have. `schema/registry.py` finds each module here that has a list called `RULES`."""
