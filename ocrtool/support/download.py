"""Fetching one file. Proxies are those of the environment, such as HTTPS_PROXY."""

import math
import re
import time
from base64 import b64encode
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from email.message import Message
from email.utils import parsedate_to_datetime
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.parse import unquote_to_bytes
from urllib.request import Request, build_opener

from ocrtool.errors import InputError

Progress = Callable[[int, int | None], None]  # bytes so far, and in all if that is known

PAUSES = (1.0, 3.0, 9.0)  # seconds before each further try
_PATIENCE = 30.0  # seconds of silence
_LONGEST_WAIT = 600  # seconds that a server may ask for
_MOST_BYTES = 1 << 28
_BAD_RANGE = 416
_PASSING = (408, _BAD_RANGE, 429, 500, 502, 503, 504)
# A password may have a bare slash in it. After a port, or no colon, an @ belongs to the path.
_CREDENTIALS = re.compile(r"(?<=://)(?:([^/]*)|([^/:\[]*:(?!\d*/).*))@", re.DOTALL)


def download(
    address: str,
    is_right: Callable[[bytes], bool],
    progress: Progress,
    notify: Callable[[str], None] = lambda message: None,
) -> bytes:
    """A transfer that is cut goes on where it stopped, and each gain renews the tries.

    A name and password in the address are sent as basic authentication, and are in no message.
    `notify` is told of a wait that the server asks for.
    """
    address, credentials = _without_credentials(address)
    data, pauses, most = bytearray(), list(PAUSES), 0
    while True:
        wait = 0
        try:
            _fetch(address, credentials, data, progress)
            if is_right(whole := bytes(data)):
                return whole
            fault = "its checksum is wrong; the server, or a proxy, sends another file"
            data.clear()
        except HTTPError as error:
            error.close()
            fault = f"the server answers {error.code} {error.reason}"
            if wait := _stated_wait(error.headers):
                fault += f", and asks for a wait of {wait} seconds"
            if error.code == _BAD_RANGE:
                data.clear()
            if error.code not in _PASSING or wait > _LONGEST_WAIT:
                pauses.clear()
        except (OSError, HTTPException) as error:
            fault = str(getattr(error, "reason", error)) or type(error).__name__
            if address.startswith("file:"):
                pauses.clear()
        except ValueError as error:
            raise InputError(f"{address}: is not an address: {error}") from error
        if len(data) > most:
            pauses, most = list(PAUSES), len(data)
        if not pauses:
            raise InputError(f"{address}: cannot be fetched: {fault}")
        if wait:
            notify(f"{address}: {fault}; waiting")
        time.sleep(max(pauses.pop(0), wait))


def _without_credentials(address: str) -> tuple[str, bytes]:
    """The address without its `name:password@`, and those."""
    start = address.find("://") + 3
    if address.startswith("file:") or not (found := _CREDENTIALS.match(address, start)):
        return address, b""
    name, _, password = (found[1] or found[2] or "").partition(":")
    return address[:start] + address[found.end() :], unquote_to_bytes(f"{name}:{password}")


def _stated_wait(headers: Message) -> int:
    """Seconds, from Retry-After (a number or a date) or else from RateLimit."""
    stated = headers.get("Retry-After", "").strip()
    limit = re.search(r"\br=0\b.*\bt=(\d{1,9})", headers.get("RateLimit", ""))
    if seconds := re.fullmatch(r"(\d{1,9})", stated) or (not stated and limit):
        return int(seconds[1])
    with suppress(ValueError, TypeError, OverflowError):
        return max(
            math.ceil((parsedate_to_datetime(stated) - datetime.now(UTC)).total_seconds()), 0
        )
    return 0


def _fetch(address: str, credentials: bytes, data: bytearray, progress: Progress) -> None:
    headers = {"User-Agent": "ocrtool"} | ({"Range": f"bytes={len(data)}-"} if data else {})
    request = Request(address, headers=headers)
    if credentials:  # a redirection may lead to another host, which must not get them
        request.add_unredirected_header("Authorization", f"Basic {b64encode(credentials).decode()}")
    with build_opener().open(request, timeout=_PATIENCE) as response:
        if response.status != 206:
            data.clear()
        stated = response.headers.get("Content-Length", "")
        total = len(data) + int(stated) if stated.isdecimal() else None
        while chunk := response.read(1 << 16):
            data += chunk
            if max(len(data), total or 0) > _MOST_BYTES:
                raise InputError(f"{address}: is larger than any model, at over 256 MiB")
            progress(len(data), total)
    if total and len(data) < total:
        raise ConnectionError(f"the transfer stopped after {len(data):,} of {total:,} bytes")
