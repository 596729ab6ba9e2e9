"""What is in view, undo, and the parts that are bound to them."""
