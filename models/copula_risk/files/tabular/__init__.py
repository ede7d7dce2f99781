"""From a file's bytes to a table: encodings, cells, dates, numbers and headers."""
