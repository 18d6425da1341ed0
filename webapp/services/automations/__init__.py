"""Automations: when something happens to an item, or a time comes, do something in the name of an owner."""
