"""What each command shows on a terminal. A module has a function named after each command."""
