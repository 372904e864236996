"""The output of every command, declared: a module for each command, and what they share."""
