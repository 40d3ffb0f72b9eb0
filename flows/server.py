"""The process of a local Prefect server. It is given a listening socket, and stops when its
standard input closes, so that it cannot outlive a parent that was killed."""

import os
import socket
import sys
import tempfile
import threading

import uvicorn


def main(descriptor: int, brief: bool) -> None:
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=brief, final=True)  # a brief server has no scheduler
    config = uvicorn.Config(app, log_level="error", timeout_graceful_shutdown=5)
    server = uvicorn.Server(config)

    def stop_with_parent() -> None:
        sys.stdin.read()
        server.should_exit = True

    threading.Thread(target=stop_with_parent, daemon=True).start()
    server.run([socket.socket(fileno=descriptor)])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="ogive-") as folder:
        # Prefect would unpack its web pages into its own installation, which may be read-only.
        os.environ.setdefault("PREFECT_SERVER_UI_STATIC_DIRECTORY", folder)
        main(int(sys.argv[1]), sys.argv[2] == "brief")
