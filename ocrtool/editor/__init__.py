"""`ocrtool edit`: a server on this machine, and in `static/` the page that it serves."""
