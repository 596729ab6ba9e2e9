"""This package holds the dialogs and the actions on a card, which several screens share."""
