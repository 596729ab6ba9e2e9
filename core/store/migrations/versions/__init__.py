"""Each module takes a store from the version before it to its own."""
