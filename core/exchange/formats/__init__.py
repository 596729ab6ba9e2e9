"""This package knows what files mean. Each format has a module or a folder of its own."""
