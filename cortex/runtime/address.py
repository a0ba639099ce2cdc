"""Where `cortex serve` listens, and the names by which it is reached there."""

import errno
import http.client
import socket
import time
from dataclasses import dataclass
from ipaddress import ip_address

import psutil

from cortex.runtime.errors import StartupError

PORT_PATIENCE_SECONDS = 0.5  # The workers of a server that was just killed take a moment to notice.


@dataclass(frozen=True)
class Address:
    host: str
    ip: str
    port: int

    @classmethod
    def resolve(cls, host: str, port: int) -> "Address":
        host = host.strip("[]")
        try:
            found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        except (OSError, UnicodeError):
            raise StartupError(f"Cannot listen on {host!r}: --host takes an address or name of this machine.") from None
        ipv4_first = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        return cls(host, str(ipv4_first[4][0]), port)

    @property
    def is_everywhere(self) -> bool:
        return ip_address(self.ip).is_unspecified

    @property
    def url(self) -> str:
        host = "localhost" if self.is_everywhere else _bracketed(self.host)
        return f"http://{host}" if self.port == 80 else f"http://{host}:{self.port}"

    def host_names(self) -> list[str]:
        """What a browser may send as Host. Never "*": a forged Host would end up in password-reset mail."""
        names = [self.host, self.ip]
        if self.is_everywhere:
            own = [entry for entries in psutil.net_if_addrs().values() for entry in entries]
            names += [entry.address for entry in own if entry.family in (socket.AF_INET, socket.AF_INET6)]
            names.append(socket.gethostname())
        # Django accepts neither a zone ID nor an underscore.
        return [_bracketed(name) for name in names if not set("%_") & set(name)]

    def check_free(self) -> None:
        """granian shares ports (SO_REUSEPORT), so it would quietly take half of another server's requests."""
        family = socket.AF_INET6 if ":" in self.ip else socket.AF_INET
        deadline = time.monotonic() + PORT_PATIENCE_SECONDS
        while True:
            try:
                socket.create_server((self.ip, self.port), family=family).close()
                return
            except OSError as error:
                if error.errno != errno.EADDRINUSE:
                    cause = str(error.strerror).partition(" (")[0]
                    raise StartupError(f"Cannot listen on {self.host}, port {self.port}: {cause}.") from error
            if time.monotonic() > deadline:
                raise StartupError(f"Port {self.port} is already in use on {self.host}. Choose another with --port.")
            time.sleep(0.05)

    def answers(self) -> bool:
        local = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.ip, self.ip)
        connection = http.client.HTTPConnection(local, self.port, timeout=5)
        try:
            connection.request("GET", "/healthz", headers={"Host": "localhost"})
            connection.getresponse().read()
        except (OSError, http.client.HTTPException):
            return False
        finally:
            connection.close()
        return True


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
