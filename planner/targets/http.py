"""One HTTP request that always ends soon, and says why if it fails."""

import threading
import time
from collections.abc import Callable
from urllib.parse import urlsplit

from planner.formats.text import MAX_BYTES
from planner.version import __version__

_TIMEOUTS_TO_ANSWER = 3
_LEAST_BYTES_PER_S = 20_000
_FIRST_REPORT_S = 2.0
_REPORT_EVERY_S = 5.0
_POLL_S = 0.05


class NoReplyError(Exception):
    """No whole reply came.

    Attributes:
        failure: Why, as a clause for a message.
        reached: Whether the server may have had the request.
    """

    def __init__(self, failure: str, *, reached: bool) -> None:
        super().__init__(failure)
        self.failure = failure
        self.reached = reached


def get(url: str, timeout_s: float, report: Callable[[str], None]) -> tuple[int, bytes]:
    """The status and body, with no redirect followed. Raises NoReplyError.

    Connecting, or a silence within the body, may take ``timeout_s``. The whole may take three
    times that, and a second more for every 20 kB that have come.
    """
    exchange = _Exchange(url, timeout_s)
    # No time-out of the client's covers the look-up of a name, or a reply that trickles in.
    thread = threading.Thread(target=exchange.run, daemon=True)
    thread.start()
    next_report_s = _FIRST_REPORT_S
    try:
        while thread.is_alive():
            failure = exchange.reason_to_give_up()
            if failure is not None:
                raise NoReplyError(failure, reached=exchange.reached_server)
            if exchange.elapsed_s > next_report_s:
                report(
                    f"Downloading from {urlsplit(url).hostname}: {len(exchange.body) / 1e3:,.0f} "
                    f"kB after {exchange.elapsed_s:.0f} s."
                )
                next_report_s += _REPORT_EVERY_S
            thread.join(_POLL_S)
    finally:
        exchange.abandoned = True
    if exchange.failure is not None:
        raise NoReplyError(exchange.failure, reached=exchange.reached_server)
    return exchange.status, bytes(exchange.body)


class _Exchange:
    """A request and its reply. One thread runs it, while another watches the clock."""

    def __init__(self, url: str, timeout_s: float) -> None:
        import httpx  # noqa: F401  (before the clock starts)

        self._url = url
        self._timeout_s = timeout_s
        self._began_s = time.monotonic()
        self._last_heard_s = self._began_s
        self._began_connecting = False
        self._began_reply = False
        self.reached_server = False
        self.abandoned = False
        self.status = 0
        self.body = bytearray()
        self.failure: str | None = None

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._began_s

    def reason_to_give_up(self) -> str | None:
        is_silent = time.monotonic() - self._last_heard_s > self._timeout_s
        if is_silent and self._began_connecting and not self.reached_server:
            return f"no connection (timed out after {self._timeout_s:g} s)"
        if is_silent and self._began_reply:
            return (
                f"the reply timed out, silent for {self._timeout_s:g} s after {len(self.body):,} "
                "bytes"
            )
        allowed_s = _TIMEOUTS_TO_ANSWER * self._timeout_s + len(self.body) / _LEAST_BYTES_PER_S
        if self.elapsed_s < allowed_s:
            return None
        if self._began_reply:
            return (
                f"the reply was too slow, and timed out with {len(self.body):,} bytes in "
                f"{self.elapsed_s:.0f} s"
            )
        return f"the server did not answer, and the request timed out after {self.elapsed_s:.0f} s"

    def run(self) -> None:
        """Raises nothing: whatever the client or its settings do, the cache still serves."""
        try:
            self._request()
        except Exception as error:
            if self.reached_server:
                stage = "the reply was cut off"
            elif self._began_connecting:
                stage = "no connection"
            else:
                stage = "the HTTP client failed; check the address and any proxy"
            self.failure = f"{stage} ({_clients_words(error)})"

    def _request(self) -> None:
        import httpx

        # Given its transport, httpx leaves NO_PROXY alone, where it rejects entries like ::1/128.
        transport = httpx.HTTPTransport(proxy=_proxy_for(self._url))
        headers = {"User-Agent": f"launch-window-planner/{__version__}"}
        # The watching thread gives up first. This only ends a thread that it has abandoned.
        client_timeout_s = (_TIMEOUTS_TO_ANSWER + 1) * self._timeout_s
        extensions = {"trace": self._trace}
        with (
            httpx.Client(transport=transport, timeout=client_timeout_s) as client,
            client.stream("GET", self._url, headers=headers, extensions=extensions) as response,
        ):
            self.status = response.status_code
            self._last_heard_s = time.monotonic()
            self._began_reply = True
            for chunk in response.iter_bytes():
                self.body += chunk
                self._last_heard_s = time.monotonic()
                if self.abandoned:
                    return
                if len(self.body) > MAX_BYTES:
                    self.failure = f"the reply was over {MAX_BYTES // 10**6} MB"
                    return

    def _trace(self, event: str, details: object) -> None:
        """The client calls this at each stage of the exchange."""
        if event.endswith("connect_tcp.started"):
            self._last_heard_s = time.monotonic()
            self._began_connecting = True
        if event.endswith("send_request_headers.started") and isinstance(details, dict):
            method = getattr(details.get("request"), "method", b"")
            if method == b"GET":  # a CONNECT reaches only a proxy
                self.reached_server = True


def _clients_words(error: Exception) -> str:
    """The first sentence of the HTTP client's error. The rest is advice for programmers."""
    return str(error).split(". ")[0].rstrip(".") or type(error).__name__


def _proxy_for(url: str) -> str | None:
    from urllib.request import getproxies, proxy_bypass

    parts = urlsplit(url)
    proxies = getproxies()
    proxy = proxies.get(parts.scheme) or proxies.get("all")
    if not proxy or proxy_bypass(parts.netloc):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"
