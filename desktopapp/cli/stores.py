"""Commands on a store as a whole: copy."""

from typing import Annotated

import typer

from desktopapp.cli.context import AsJson, running


def copy(
    context: typer.Context,
    target: Annotated[str, typer.Argument(metavar="TO", help="A new file, or postgresql://...")],
    as_json: AsJson = False,
) -> None:
    """Copy the whole store, history and all, to a file or a PostgreSQL database."""
    from core.workspace.stores import Address

    with running(context, as_json) as (workspace, output):
        workspace.safekeeping.copy_to(address := Address.of(target))
        output.keys["written"] = str(address)
        output.say(f"Copied {workspace.address} to {address}.")
