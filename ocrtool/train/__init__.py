"""Making models: rendering, sampling, clustering and evaluation."""
