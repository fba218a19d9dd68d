"""What the views share that load a table from a file and edit it."""
