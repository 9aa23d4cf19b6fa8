"""`python -m ocrtool`."""

from ocrtool.cli import main

if __name__ == "__main__":
    main()
