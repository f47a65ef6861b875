"""Teams on hard networks. Robot0 is the hub, unless the team has a server."""

import re
import shutil
import time
from contextlib import ExitStack
from functools import partial

from fixture import check
from programs import measure
from radio_network import open_network
from tampering import WELCOME, Outsider

ROBOTS = 4
HOSTS_FILE = "127.0.0.1 localhost\n" + "".join(
    f"10.77.0.{port} port{port}.test\nfd77::{port} port{port}.test\n"
    for port in range(1, ROBOTS + 1)
)
ANY_TRANSPORT = ("udp", "tcp", "udp+tcp")
# The emulated delay makes a run last for some seconds, so that something can happen during it.
SLOW = ("--delay", "150ms")
STRANGER_CALLS, MAX_STRANGER_LINES = 12, 4
MAX_CALLS_PER_SECOND = 200


def heavy_loss(fixture):
    with open_network(ROBOTS, loss_percent=45) as network, fixture.team(network) as team:
        result = team.run()
    fixture.check_result(result, "udp", "udp+tcp")
    check(
        abs(result.count_error) <= 0.03,
        f"bytes.sent is {result.sent_bytes}, but the kernel counted {result.kernel_bytes}",
    )


def behind_firewall(fixture, transport, robots, has_server=False):
    with open_network(ROBOTS + has_server) as network:
        for robot in robots:
            network.hosts[robot].admit_only_replies()
        with fixture.team(network, transport=transport, has_server=has_server) as team:
            fixture.check_result(team.run(), transport)


def behind_nat(fixture, transport, robots, has_server=False):
    with open_network(ROBOTS + has_server, routed=robots) as network:
        for robot in robots:
            network.masquerade(robot)
        with fixture.team(network, transport=transport, has_server=has_server) as team:
            fixture.check_result(team.run(), transport)


def udp_blocked(fixture, verdict):
    with open_network(ROBOTS) as network, fixture.team(network) as team:
        for host in network.hosts:
            host.filter("input", f"meta l4proto udp {verdict}")
        fixture.check_result(team.run(), "tcp")


def run_with_change(fixture, team, robot, change):
    """Calls `change` once a robot has sent a part of its bytes, and returns the team's result."""
    host = team.hosts[robot]
    usual_bytes = fixture.clean_report["agents"][robot]["bytes_sent"]
    team.start_all()
    team.wait_until("the run's first messages", lambda: host.payload_sent() > usual_bytes / 4)
    change()
    sent_before = host.payload_sent()
    check(not team.has_a_result(), "the change came after the end of the run")
    result = team.finish()
    check(
        host.payload_sent() - sent_before > usual_bytes / 10,
        "the change came after the robot had sent nearly everything",
    )
    return result


def udp_blocked_in_mid_run(fixture):
    def block():
        for host in network.hosts:
            host.filter("input", "meta l4proto udp drop")

    with open_network(ROBOTS) as network, fixture.team(network, flags=SLOW) as team:
        result = run_with_change(fixture, team, 2, block)
    fixture.check_result(result, *ANY_TRANSPORT)
    check("udp+tcp" in result.transports, f"no link changed over: {sorted(result.transports)}")


def address_changed(fixture, transport):
    with (
        open_network(ROBOTS) as network,
        fixture.team(network, transport=transport, flags=SLOW) as team,
    ):
        result = run_with_change(fixture, team, 2, lambda: network.change_address(2))
    fixture.check_result(result, transport)


def one_family_works(fixture, transport, dead_family):
    """Every name has an IPv4 and an IPv6 address, and packets to one of them vanish."""
    names = [f"port{port}.test:7400" for port in range(1, ROBOTS + 1)]
    with open_network(ROBOTS) as network, fixture.team(network, names, transport=transport) as team:
        for host in network.hosts:
            host.filter("input", f"meta nfproto {dead_family} drop")
        team.start_all("--listen", "tcp://*:7400")
        fixture.check_result(team.finish(), transport)


def narrow_path(fixture, transport):
    """Long datagrams from the hub vanish on their way to a robot that can only dial out."""
    with open_network(ROBOTS) as network, fixture.team(network, transport=transport) as team:
        hub, robot = network.hosts[0], network.hosts[2]
        robot.filter("input", f"ip saddr {hub.address} udp length > 400 drop")
        robot.admit_only_replies()
        result = team.run()
        fixture.check_result(result, *ANY_TRANSPORT)
        has_used_tcp = result.transports != {"udp"}
        check(has_used_tcp == (transport == "auto"), f"the links used {sorted(result.transports)}")
        check("long ones do not" in team.log(0), f"the cause is not named:\n{team.log(0)}")


def both_families_refuse(fixture):
    """A robot calls one that has two addresses and has not started."""
    names = ["port1.test:7400", "port2.test:7400"]
    with (
        open_network(2) as network,
        fixture.team(network, names, agents=2, transport="tcp") as team,
    ):
        network.hosts[0].filter("input", "tcp flags syn counter")
        began = time.monotonic()
        team.start(1)
        wait_for_log(team, "refuse")
        listing = measure(network.hosts[0].command("nft", "list chain inet radio input"))[1]
        rate = int(re.findall(r"packets (\d+)", listing)[0]) / (time.monotonic() - began)
        check(0 < rate < MAX_CALLS_PER_SECOND, f"it called {rate:.0f} times a second")
        team.start(0)
        fixture.check_result(team.finish(), "tcp")


def wait_for_log(team, words):
    members = range(team.job.members)
    team.wait_until(f"'{words}' in a log", lambda: any(words in team.log(m) for m in members))


def log_unresolved_name(fixture):
    with (
        open_network(2) as network,
        fixture.team(network, [network.hosts[0].address, "nowhere.test"], agents=2) as team,
    ):
        team.start(0)
        wait_for_log(team, "does not resolve")
        check("nowhere.test" in team.log(0), f"the log does not give the name:\n{team.log(0)}")


def log_refused(fixture):
    with open_network(2) as network, fixture.team(network, agents=2) as team:
        team.start(1)
        wait_for_log(team, "refuse")
        team.start(0)
        fixture.check_result(team.finish(), *ANY_TRANSPORT)


def log_one_way(fixture):
    with open_network(2) as network, fixture.team(network, agents=2) as team:
        network.hosts[1].filter("input", "drop")
        team.start_all()
        wait_for_log(team, "one way")
        network.hosts[1].clear("input")
        fixture.check_result(team.finish(), *ANY_TRANSPORT)


def log_unlisted_key(fixture):
    """Robot1 has made itself a new key, and only its own copy of the team file lists it."""
    words = "not in the team file"
    with open_network(2) as network, fixture.team(network, agents=2) as team:
        key, edited_file = team.folder / "new.key", team.file.with_name("edited.toml")
        measure([team.job.covey, "keygen", "--out", key])
        new_key = measure([team.job.covey, "keygen", "--show", key])[1].strip()
        old_key = re.findall(r"^public_key = .(.*).$", team.file.read_text(), re.MULTILINE)[1]
        edited_file.write_text(team.file.read_text().replace(old_key, new_key))
        team.start(0)
        for call in range(STRANGER_CALLS):
            sent = team.hosts[1].payload_sent()
            team.start(1, "--key", key, file=edited_file)
            if call == 0:
                team.wait_until(f"'{words}' in robot0's log", lambda: words in team.log(0))
            # A handshake that shows a key takes some hundreds of bytes.
            team.wait_until("a call", lambda sent=sent: team.hosts[1].payload_sent() > sent + 500)
            team.kill(1)
        lines = team.log(0).count(words)
        check(lines <= MAX_STRANGER_LINES, f"{STRANGER_CALLS} calls were logged in {lines} lines")
        team.start(1)
        fixture.check_result(team.finish(), *ANY_TRANSPORT)


def status_under_loss(fixture):
    """The last robot starts after the query, so the others are still there to answer it."""
    with open_network(ROBOTS + 1, loss_percent=30) as network, fixture.team(network) as team:
        present = range(ROBOTS - 1)
        for robot in present:
            team.start(robot)
        team.wait_until("traffic", lambda: all(team.hosts[r].payload_sent() for r in present))
        query = [team.job.covey, "status", "--team", team.file, "--timeout", "8s"]
        table = measure(network.hosts[ROBOTS].command(*query))[1]
        for robot in present:
            has_answered = re.search(rf"^robot{robot} +\d", table, re.MULTILINE)
            check(has_answered, f"robot{robot} did not answer:\n{table}")
        for heading in ("round trip", "loss", "rate"):
            check(heading in table, f"there is no column '{heading}':\n{table}")
        team.start(ROBOTS - 1)
        fixture.check_result(team.finish(), "udp", "udp+tcp")


def bad_datagrams(fixture):
    """A team runs twice. In the second run, an outsider spoils the datagrams of both."""
    with ExitStack() as cleanup:
        network = cleanup.enter_context(open_network(ROBOTS + 1))
        team = cleanup.enter_context(fixture.team(network, transport="udp", flags=SLOW))
        outsider, recorded = Outsider(network.hosts[ROBOTS], cleanup), []
        with outsider.listening(team.hosts, recorded.append):
            calm = team.run().report
        shutil.rmtree(team.folder / "run")

        def tamper(datagram):
            outsider.tamper(datagram)
            if recorded:
                outsider.tamper(recorded.pop(0))

        with outsider.listening(team.hosts, tamper):
            result = team.run()
        answers = outsider.answers()

    fixture.check_result(result, "udp")
    for name in ("cost", "lower_bound", "iterations", "hops", "epochs"):
        check(result.report[name] == calm[name], f"{name}: {result.report[name]}, not {calm[name]}")
    # Some reach members that are not running or have no room, and a true hello is answered again.
    rejected, sent = result.report["rejected_packets"], outsider.sent
    check(sent / 2 <= rejected <= sent, f"{rejected} of {sent} bad datagrams were rejected")
    check(calm["rejected_packets"] == 0, "true datagrams were rejected")
    check({answer[0] for answer in answers} <= {WELCOME}, "the outsider got more than welcomes")
    check(sum(map(len, answers)) <= outsider.hello_bytes, "the answers are longer than the hellos")


def on_both_transports(name, case, **arguments):
    return {f"{name}_{kind}": partial(case, transport=kind, **arguments) for kind in ("udp", "tcp")}


# The longest cases come first.
CASES = {
    "narrow_path_relayed": partial(narrow_path, transport="udp"),
    "narrow_path_auto": partial(narrow_path, transport="auto"),
    "bad_datagrams": bad_datagrams,
    "udp_blocked_in_mid_run": udp_blocked_in_mid_run,
    **on_both_transports("address_changed", address_changed),
    "status_under_loss": status_under_loss,
    "log_unlisted_key": log_unlisted_key,
    "log_one_way": log_one_way,
    "both_families_refuse": both_families_refuse,
    "log_refused": log_refused,
    "log_unresolved_name": log_unresolved_name,
    "heavy_loss": heavy_loss,
    "udp_dropped": partial(udp_blocked, verdict="drop"),
    "udp_rejected": partial(udp_blocked, verdict="reject"),
    **on_both_transports("firewall_robot", behind_firewall, robots=[2]),
    **on_both_transports("firewall_hub", behind_firewall, robots=[0]),
    **on_both_transports("firewall_all", behind_firewall, robots=range(ROBOTS), has_server=True),
    **on_both_transports("nat_robot", behind_nat, robots=[2]),
    **on_both_transports("nat_all", behind_nat, robots=range(ROBOTS), has_server=True),
    **on_both_transports("only_ipv4_works", one_family_works, dead_family="ipv6"),
    **on_both_transports("only_ipv6_works", one_family_works, dead_family="ipv4"),
}
