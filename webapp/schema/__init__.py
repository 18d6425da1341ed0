"""Definitions, their diff, the policies, conditions, and the checking of values. No I/O."""
