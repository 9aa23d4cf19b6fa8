"""The classic engine: outline features, class pruner, prototype matcher and word search."""
