"""Training the classic engine."""
