"""Fieldkeep against PocketBase, over HTTP on loopback. Run `python -m benchmarks --help`."""
