"""This package reads values against time: meter data, prices and temperatures.

`reader.read_series` takes a table through these steps, each in time proportional to its rows:

1. `row_times` and `stamps` parse each row's time, and `measurements` its values, into
   `parsed_rows`.
2. `ordering` tells apart the two passes through the hour that autumn repeats.
3. `placing` finds each row's interval: by `spacing` if it has a timestamp, or else by `numbering`.
4. `hourly` then lays one or more series over the hours of the clock.

A `TimeColumns` says where the times are, and what one with no zone or no date means.

Instants in a series are Unix times, and lengths are seconds, so that years of them fit in memory.
"""
