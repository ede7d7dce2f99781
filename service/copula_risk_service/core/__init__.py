"""What every part of the service shares: settings, logs, metrics, errors and the form of a route."""
