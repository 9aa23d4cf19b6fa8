"""Escaping file names and recognized text, so that no output format takes them for markup."""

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
    """Escape text for an XML element, or for an attribute in either kind of quote."""
    return _NOT_XML.sub("\ufffd", text).translate(_XML_REFERENCES)


def field(text: str) -> str:
    """Make text safe for a format of rows and columns that has no quoting, such as TSV."""
    return _SEPARATORS.sub("\ufffd", text)
