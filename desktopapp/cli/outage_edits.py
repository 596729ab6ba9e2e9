"""This module defines the commands that make and change a card: add, set, move and end."""

from typing import Annotated

import typer

outage_commands = typer.Typer(
    help="Make a card, change it, or record its life.", no_args_is_help=True
)
CardNumber = Annotated[int, typer.Argument(metavar="ID", help="The card's number.")]
