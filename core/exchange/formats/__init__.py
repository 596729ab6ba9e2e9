"""What files mean: a module or a folder a format."""
