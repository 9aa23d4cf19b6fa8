"""Fetching one file. Proxies are those of the environment, such as HTTPS_PROXY."""

import time
from collections.abc import Callable
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import Request, build_opener

from ocrtool.errors import InputError

Progress = Callable[[int, int | None], None]  # bytes so far, and in all if that is known

PAUSES = (1.0, 3.0, 9.0)  # seconds before each further try
_PATIENCE = 30.0  # seconds of silence
_MOST_BYTES = 1 << 28
_PASSING = (408, 416, 429, 500, 502, 503, 504)


def download(address: str, is_right: Callable[[bytes], bool], progress: Progress) -> bytes:
    """A transfer that is cut goes on where it stopped, if the server can do that."""
    data, pauses = bytearray(), list(PAUSES)
    while True:
        try:
            _fetch(address, data, progress)
            if is_right(whole := bytes(data)):
                return whole
            fault = "its checksum is wrong; the server, or a proxy, sends another file"
            data.clear()
        except HTTPError as error:
            error.close()
            fault = f"the server answers {error.code} {error.reason}"
            data.clear()
            if error.code not in _PASSING:
                pauses.clear()
        except (OSError, HTTPException) as error:
            fault = str(getattr(error, "reason", error)) or type(error).__name__
            if address.startswith("file:"):
                pauses.clear()
        except ValueError as error:
            raise InputError(f"{address}: is not an address: {error}") from error
        if not pauses:
            raise InputError(f"{address}: cannot be fetched: {fault}")
        time.sleep(pauses.pop(0))


def _fetch(address: str, data: bytearray, progress: Progress) -> None:
    headers = {"User-Agent": "ocrtool"} | ({"Range": f"bytes={len(data)}-"} if data else {})
    with build_opener().open(Request(address, headers=headers), timeout=_PATIENCE) as response:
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
