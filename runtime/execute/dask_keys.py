"""TLS between a run and its jobs. Whoever can reach a scheduler can run code on it."""

import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from distributed import Security


def make_keys(folder: Path) -> Security:
    """For this run alone, as files in `folder`."""
    made = Security.temporary().get_tls_config_for_role("client")
    files: dict[str, str] = {}
    for part in ("key", "cert"):
        (path := folder / part).write_text(made[part])
        files |= {f"tls_{role}_{part}": str(path) for role in ("client", "scheduler", "worker")}
    return _Security(require_encryption=True, tls_ca_file=str(path), **files)  # type: ignore[no-untyped-call]


class _Security(Security):
    def get_connection_args(self, role: str) -> dict[str, Any]:
        return _with_our_sockets(Security.get_connection_args(self, role))

    def get_listen_args(self, role: str) -> dict[str, Any]:
        return _with_our_sockets(Security.get_listen_args(self, role))


def _with_our_sockets(arguments: dict[str, Any]) -> dict[str, Any]:
    arguments["ssl_context"].sslsocket_class = _Socket
    return arguments


class _Socket(ssl.SSLSocket):
    """Keeps one lost connection from taking the others with it.

    Newer Pythons leave a broken pipe in OpenSSL's list of errors, which is one for the thread, and
    then report it for every connection that has nothing to read.
    """

    def read(self, *arguments: Any, **options: Any) -> Any:
        with _errors_forgotten():
            return super().read(*arguments, **options)

    def send(self, *arguments: Any, **options: Any) -> int:
        with _errors_forgotten():
            return super().send(*arguments, **options)

    def do_handshake(self, block: bool = False) -> None:
        with _errors_forgotten():
            super().do_handshake(block)


@contextmanager
def _errors_forgotten() -> Iterator[None]:
    try:
        yield
    except ssl.SSLError:
        raise
    except OSError:
        with suppress(ssl.SSLError):  # Python empties the list when this fails
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).set_ciphers("none")
        raise
