"""Takes rows a batch at a time, so that memory use grows with neither their number nor the size of their cells."""

from collections.abc import Iterator

Row = tuple[int, list[str]]
"""A row's number, as a spreadsheet shows it, and the text of its cells."""

BATCH_CHARACTERS = 2_000_000


def characters_in(row: Row) -> int:
    return len("".join(row[1])) + 4 * len(row[1])  # An empty cell takes memory too.


def next_batch(rows: Iterator[Row], most_rows: int, most_characters: int = BATCH_CHARACTERS) -> list[Row]:
    """Take rows until either limit is reached. The batch is empty only when no rows are left."""
    batch: list[Row] = []
    characters = 0
    for row in rows:
        batch.append(row)
        characters += characters_in(row)
        if len(batch) >= most_rows or characters >= most_characters:
            break
    return batch


def batches(rows: Iterator[Row], most_rows: int) -> Iterator[list[Row]]:
    while batch := next_batch(rows, most_rows):
        yield batch
