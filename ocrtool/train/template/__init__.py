"""Training the template engine."""
