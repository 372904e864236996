"""The mathematics. Arrays in, arrays out; decimals only; no text, files or clock."""
