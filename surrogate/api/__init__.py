"""The HTTP API and its page. They need the extra ``serve``. See docs/http.md."""

from surrogate.api.app import create_app

__all__ = ["create_app"]
