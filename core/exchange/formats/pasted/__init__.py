"""This package hands a pasted block to the reader of files, and returns values for a grid's cells.

A block is a file with things left out. The grid and its cursor supply those, such as the trade
date, the hours or the headings, and the reader does the rest.
"""
