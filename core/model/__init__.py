"""What things are: immutable values that may be half filled in or break the rules."""
