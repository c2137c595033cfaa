"""How much one request may hold."""

from starlette.requests import Request

from surrogate.errors import InputError

MAX_BODY_BYTES = 16 * 2**20
MAX_CONNECTIONS = 20_000
# These tasks cost far more for each connection.
MAX_LAYOUT_CONNECTIONS = 500
MAX_SHEETS = 100
MAX_BEAMS = 500
MAX_LABEL = 200  # characters
MAX_PROBLEMS = 100  # listed in one refusal
_MAX_COMMAS = 50 * MAX_CONNECTIONS  # more than the fullest valid request has between its values


class TooLargeError(InputError):
    """A request beyond a limit."""


async def read_body(request: Request) -> bytes:
    """The body, refused as soon as it is known to be too large."""
    stated = request.headers.get("content-length", "")
    _check_bytes(int(stated) if stated.isdecimal() else 0)
    parts = []
    size = 0
    async for part in request.stream():
        size += len(part)
        _check_bytes(size)
        parts.append(part)
    return b"".join(parts)


def check_values(body: bytes) -> None:
    """Refuse millions of tiny values before they are parsed into gigabytes."""
    if body.count(b",") > _MAX_COMMAS:
        raise TooLargeError(f"the body holds too many values: send {MAX_CONNECTIONS} connections at most")


def check_count(count: int, most: int = MAX_CONNECTIONS) -> None:
    if count > most:
        raise TooLargeError(f"{count} connections are more than the {most} of one request")


def _check_bytes(size: int) -> None:
    if size > MAX_BODY_BYTES:
        raise TooLargeError(f"the body is larger than {MAX_BODY_BYTES // 2**20} MiB: send it in parts")
