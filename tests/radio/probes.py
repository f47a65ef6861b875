"""Checks with plain sockets that the networks do what the cases rely on."""

import contextlib
import socket

from fixture import check
from radio_network import open_network

PORT = 7400
# A datagram that has not crossed a network with no delay in this time was dropped.
SILENCE_SECONDS = 0.5


@contextlib.contextmanager
def listen(host):
    with host.open_socket(socket.SOCK_DGRAM) as end:
        end.bind(("0.0.0.0", PORT))
        end.settimeout(SILENCE_SECONDS)
        yield end


def seen_from(sender, address, receiver):
    """Sends a datagram, and returns the source that the receiver sees, or None if it is lost."""
    sender.sendto(b"probe", address)
    with contextlib.suppress(TimeoutError):
        return receiver.recvfrom(100)[1]
    return None


def check_only_replies_pass(network, expected_source):
    outer_host, inner_host = network.hosts
    with listen(outer_host) as outer, listen(inner_host) as inner:
        check(not seen_from(outer, (inner_host.address, PORT), inner), "a call got in")
        source = seen_from(inner, (outer_host.address, PORT), outer)
        check(source and source[0] == expected_source, f"a call out came from {source}")
        check(seen_from(outer, source, inner), "a reply did not get in")


def firewall(_):
    with open_network(2) as network:
        network.hosts[1].admit_only_replies()
        check_only_replies_pass(network, network.hosts[1].address)


def nat(_):
    with open_network(2, routed=[1]) as network:
        network.masquerade(1)
        check_only_replies_pass(network, network.routers[1].address)


def address_change(_):
    with open_network(2) as network:
        fixed_host, moving_host = network.hosts
        old = moving_host.address
        with listen(fixed_host) as fixed, listen(moving_host) as moving:
            network.change_address(1)
            check(not seen_from(fixed, (old, PORT), moving), "the old address still works")
            source = seen_from(moving, (fixed_host.address, PORT), fixed)
            check(source and source[0] != old, f"a call came from {source}")
            check(seen_from(fixed, source, moving), "the new address does not work")


def loss_and_count(_):
    sent, size, arrived = 2000, 10, 0
    with open_network(2, loss_percent=45) as network:
        with listen(network.hosts[0]) as sender, listen(network.hosts[1]) as receiver:
            receiver.setblocking(False)
            for _ in range(sent):
                sender.sendto(bytes(size), (network.hosts[1].address, PORT))
                with contextlib.suppress(BlockingIOError):
                    while receiver.recv(size):
                        arrived += 1
        # The margin is six standard deviations.
        check(abs(arrived / sent - 0.55) < 0.067, f"{arrived} of {sent} datagrams arrived")
        counted = network.hosts[0].payload_sent()
        check(counted == sent * size, f"{sent * size} bytes were counted as {counted}")


def names(_):
    found = {entry[4][0] for entry in socket.getaddrinfo("port2.test", PORT)}
    check(found == {"10.77.0.2", "fd77::2"}, f"port2.test resolves to {found}")


PROBES = {
    f"probe_{probe.__name__}": probe
    for probe in (firewall, nat, address_change, loss_and_count, names)
}
