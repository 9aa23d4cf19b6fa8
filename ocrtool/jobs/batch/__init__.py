"""Reading many files into a mirrored tree of outputs, locally or on a Dask cluster."""
