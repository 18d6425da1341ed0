"""How long a page takes while other clients have stopped sending or reading, against the same page with none.

Run `python -m benchmarks.stalling`.
"""

import socket
import statistics
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import click

from benchmarks import pages
from benchmarks.fieldkeep import Fieldkeep
from benchmarks.serving import HOST, Call, Client

DOWNLOAD_BYTES = 20 * 2**20
ROUNDS = 50


def _times(browser: Client) -> str:
    times = []
    for _ in range(ROUNDS):
        started = time.perf_counter()
        browser.send(Call("/"))
        times.append(1000 * (time.perf_counter() - started))
    return f"{statistics.median(times):.1f} | {max(times):.1f}"


def _stall(stack: ExitStack, port: int, *lines: str) -> None:
    connection = stack.enter_context(socket.create_connection((HOST, port)))
    connection.sendall("\r\n".join([lines[0], f"Host: {HOST}", *lines[1:], "", ""]).encode())


@click.command()
@click.option("--clients", default=50, show_default=True, help="How many stop sending. As many again stop reading.")
def main(clients: int) -> None:
    """Time the home page beside stalled clients, with no proxy."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fieldkeep-benchmark-")))
        ours = Fieldkeep("Fieldkeep", folder / "fieldkeep", "")
        stack.callback(ours.stop)
        file = ours.client.ask(Call("/api/v1/files?name=large.bin", "POST", bytes(DOWNLOAD_BYTES)))
        token, browser = f"Authorization: {ours.client.headers['Authorization']}", pages.signed_in(ours)
        browser.send(Call("/"))
        click.echo("| Stalled clients | Median, ms | Slowest, ms | Server's memory, MB |\n|--:|--:|--:|--:|")
        click.echo(f"| 0 | {_times(browser)} | {ours.server.megabytes() or 0:.0f} |")
        for _ in range(clients):
            _stall(stack, ours.server.port, "POST /sign-in HTTP/1.1", "Content-Length: 100")
            _stall(stack, ours.server.port, f"GET /api/v1/files/{file['id']} HTTP/1.1", token)
        click.echo(f"| {2 * clients} | {_times(browser)} | {ours.server.megabytes() or 0:.0f} |")


if __name__ == "__main__":
    main()
