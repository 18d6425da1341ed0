"""`fieldkeep serve`."""

import logging

import click

from webapp import server, settings
from webapp.commands.operator import operator
from webapp.services.hosting import demo
from webapp.services.hosting.first_run import first_run_path


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on; 0.0.0.0 for all.")
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535), help="0 takes any free port.")
@click.option(
    "--workers", default=1, show_default=True, type=click.IntRange(1, 64), help="Processes that answer requests."
)
@click.option("--demo", "wants_demo", is_flag=True, help="Fill an empty install with examples.")
def command(host: str, port: int, workers: int, wants_demo: bool) -> None:
    """Serve Fieldkeep and run its background jobs, after bringing the database up to date."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    address, port = server.free_address(host, port)
    operator()
    local = server.reachable(address)
    url = f"http://[{local}]:{port}" if ":" in local else f"http://{local}:{port}"
    lines = [f"Fieldkeep is running at {url}. Press Ctrl+C to stop it."]
    if wants_demo and (password := demo.fill()):
        lines.append(f"Sign in to the examples as {demo.EMAIL} with the password {password}")
    elif wants_demo:
        lines.append(
            "No examples were added, since this install is in use. `fieldkeep user password` resets a password."
        )
    if path := first_run_path():
        home = settings.current().public_url.rstrip("/") or url
        lines.append(f"Create the first account at this link, which works once:\n\n  {home}{path}\n")
    server.serve(address, port, workers, on_ready=lambda: click.echo("\n".join(lines)))
