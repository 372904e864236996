"""Market conventions: dates, calendars, day counts, contracts and rate instruments."""
