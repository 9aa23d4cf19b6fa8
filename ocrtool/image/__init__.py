"""From a file to an even grey page: opening, colour, lighting and binarization."""
