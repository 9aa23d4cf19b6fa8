"""`ocrtool serve`: a process that keeps modules and models loaded, and forks for each request.

The exchange, over a Unix socket:

1. The fork sends its `identity`. A client with another one leaves, and reads by itself.
2. The client sends its open files, and then a `marshal` of its arguments and surroundings.
3. The client sends one byte for each signal that it gets. If it goes, the fork is terminated.
4. The exit status comes back as two bytes; a negative one is the signal that killed the fork.
"""
