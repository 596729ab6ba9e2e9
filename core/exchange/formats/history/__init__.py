"""This package reads a plant's operating history from EPA's hourly files or a historian's export.

`reader.read_history` takes each sheet through these steps:

1. `headings` says what one heading means, and `columns` finds the row of them in a sheet.
2. `rows` parses the chosen plant's rows with the time-series reader's parsers.
3. `hourly` turns each unit's readings into hours, and `merging` joins the sheets' hours.
4. `assembly` decides which units make up the history.

`recognition` and `questions` need no numpy, so the window and `import` can use them at no cost.
"""
