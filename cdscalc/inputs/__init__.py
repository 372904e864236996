"""Files and options to validated columns. Spellings and units end here."""
