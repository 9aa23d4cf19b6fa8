"""Keeping file names and recognized text mere text, wherever they go."""

import re

# Line ends and tabs are written as references, which survive in attributes too.
_XML_REFERENCES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;"}
    | {character: f"&#{ord(character)};" for character in "\t\n\r"}
)
# XML has no way at all to write these. Surrogates come from file names that are not UTF-8.
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SEPARATORS = re.compile(r"[\x00-\x1f\x85\u2028\u2029]")


def xml(text: str) -> str:
    """Safe in an element, and in an attribute with either kind of quote."""
    return _NOT_XML.sub("\ufffd", text).translate(_XML_REFERENCES)


def field(text: str) -> str:
    """Safe in a format of rows and columns that has no quoting."""
    return _SEPARATORS.sub("\ufffd", text)
