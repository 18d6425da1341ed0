"""Where `fieldkeep` and `python -m webapp` start."""

import gc
import os
import sys


def run() -> None:
    # A batch of items is thousands of short-lived objects, for which the default would collect many times.
    gc.set_threshold(20_000)
    if not os.environ.get("FIELDKEEP_DATABASE_URL"):
        # Peewee loads every driver that is installed. This one would cost each process 10 MB for nothing.
        sys.modules["psycopg"] = None  # type: ignore[assignment]
    from webapp.cli import main

    main(prog_name="fieldkeep")


if __name__ == "__main__":
    run()
