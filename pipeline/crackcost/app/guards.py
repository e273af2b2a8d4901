"""Who may ask: the browser that was given the printed address, from our own pages."""

import hmac
from dataclasses import dataclass

from flask import Response, abort, request

from crackcost.resources import config

LOOPBACK = "127.0.0.1"
# A page that is one file has a policy of its own for its script.
OF_STANDALONE_PAGE = "frame-ancestors 'self'"
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src 'self'; "
    "connect-src 'self'; frame-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
)


def upload_limit_bytes() -> int:
    return int(config("limits")["upload_megabytes"] * 1e6)


@dataclass(frozen=True)
class Guard:
    port: int
    token: str

    @property
    def _cookie(self) -> str:
        """A browser shares a host's cookies among all its ports."""
        return f"crackcost-{self.port}"

    def _is_token(self, text: str | None) -> bool:
        return hmac.compare_digest((text or "").encode(errors="replace"), self.token.encode())

    def check(self) -> None:
        host = request.headers.get("Host", "").lower()
        # Any other name is one that another site has pointed at this computer.
        if host not in {name + end for name in (LOOPBACK, "localhost") for end in self._host_ends}:
            abort(403)
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403)
        if self._is_token(request.args.get("token")):
            return
        # Another port of this computer is the same site, and so is sent the cookie.
        is_ours = request.headers.get("Sec-Fetch-Site", "none") in ("same-origin", "none")
        if not (is_ours and self._is_token(request.cookies.get(self._cookie))):
            abort(403)

    @property
    def _host_ends(self) -> tuple[str, ...]:
        return (":80", "") if self.port == 80 else (f":{self.port}",)

    def finish(self, response: Response) -> Response:
        if response.status_code != 403 and self._is_token(request.args.get("token")):
            response.set_cookie(self._cookie, self.token, httponly=True, samesite="Strict")
        response.headers.setdefault("Content-Security-Policy", _POLICY)
        response.headers.setdefault("Cache-Control", "no-store")
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
        return response
