import socket
import threading
import time

import anyio
import httpx
import pytest

from planner import Context
from planner.web.app import create_app
from planner.web.server import Server


@pytest.fixture(scope="session")
def address(isolated):
    """The real service on a free loopback port, in this process so that it has the tests' clock."""
    # pytest parses anyio's modules as they load, which Python 3.11 cannot do in two threads at once.
    for lazy in dir(anyio):
        getattr(anyio, lazy)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        server = Server(create_app(Context()))
        (thread := threading.Thread(target=server.run, args=([listener],))).start()
        while thread.is_alive() and not server.started:
            time.sleep(0.01)
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        server.should_exit = True
        thread.join()


@pytest.fixture
def api(address):
    with httpx.Client(base_url=f"{address}/api/v1/", timeout=60) as client:
        yield client
