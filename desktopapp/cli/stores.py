"""This module defines the `copy` command, which acts on a store as a whole."""

from typing import Annotated

import typer

from desktopapp.cli.context import AsJson, run_command


def copy(
    context: typer.Context,
    target: Annotated[str, typer.Argument(metavar="TO", help="A new file, or postgresql://...")],
    as_json: AsJson = False,
) -> None:
    """Copy the whole database, with its history, to a file or a PostgreSQL database."""
    from core.workspace.stores import Address

    with run_command(context, as_json) as (workspace, output):
        address = Address.parse(target)
        workspace.backups.copy_to(address)
        output.json["written"] = str(address)
        output.print_text(f"Copied {workspace.address} to {address}.")
