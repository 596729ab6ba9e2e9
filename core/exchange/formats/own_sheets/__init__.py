"""An operator's own sheets, which say once what a file of Stagecard's says on every row."""
