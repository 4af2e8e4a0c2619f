"""Any result as a table, CSV, JSON or iCalendar, and each mission's plots."""
