"""From a file as users really save it, to typed rows that know where they came from."""
