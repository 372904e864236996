"""Every field, option and command, declared once and without heavy imports."""
