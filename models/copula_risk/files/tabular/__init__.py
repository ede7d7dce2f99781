"""From a file's bytes to a grid of cells: formats, encodings, dates and numbers."""
