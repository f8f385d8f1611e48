"""Run a command in a new network namespace, and print how often it tried to leave it or to look up a name.

unshare --map-root-user --net python offline.py COMMAND...
"""

import fcntl
import socket
import struct
import subprocess
import sys
from pathlib import Path

SIOCSIFFLAGS, IFF_UP = 0x8914, 1
# Only loopback has a route. A name server may be on loopback, so datagrams count too.
TRIES = ("IpOutNoRoutes", "UdpOutDatagrams", "Ip6OutNoRoutes", "Udp6OutDatagrams")


def counters():
    rows = [line.split() for line in Path("/proc/net/snmp").read_text().splitlines()]
    for (protocol, *names), (_, *values) in zip(rows[::2], rows[1::2], strict=True):
        yield from ((protocol.rstrip(":") + name, value) for name, value in zip(names, values, strict=True))
    if (version_6 := Path("/proc/net/snmp6")).exists():
        yield from map(str.split, version_6.read_text().splitlines())


if __name__ == "__main__":
    with socket.socket() as handle:
        fcntl.ioctl(handle, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))
    subprocess.run(sys.argv[1:], stdout=sys.stderr, check=True)
    print(sum(int(value) for name, value in counters() if name in TRIES))
