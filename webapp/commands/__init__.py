"""The commands. Each module with a `command` is a subcommand of `fieldkeep`."""
