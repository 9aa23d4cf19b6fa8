"""What every part needs: array types, files, threads, workers and vector levels."""
