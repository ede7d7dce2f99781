"""The web console: a static page that is a client of the public API."""
