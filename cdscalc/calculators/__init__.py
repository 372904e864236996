"""One module per command: validated columns in, engine calls, a report out."""
