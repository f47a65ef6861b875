#include "tests/net/datagram_pair.h"

#include <zmq.h>

#include <algorithm>

namespace covey::net {

std::pair<std::string, std::string> test_keys(int which) {
  const std::string secret = encode_key(std::string(kRawKeyBytes, static_cast<char>('a' + which)));
  std::array<char, 41> open{};
  zmq_curve_public(open.data(), secret.c_str());
  return {secret, open.data()};
}

Credentials test_credentials(int which) {
  static const std::array keys{test_keys(0), test_keys(1), test_keys(2)};
  return {keys.at(which).first, {keys[0].second, keys[1].second}};
}

DatagramPair::DatagramPair(Conditions conditions, bool has_keys, std::uint64_t seed)
    : conditions_(std::move(conditions)), seed_(seed) {
  for (const int id : {0, 1}) start(id, has_keys ? test_credentials(id) : Credentials());
}

void DatagramPair::start(MemberId id, const Credentials& credentials) {
  const NodeOptions options{.names = {"first", "second"},
                            .self = {id, ++last_incarnation_},
                            .team_id = UINT64_MAX,
                            .conditions = conditions_,
                            .seed = seed_,
                            .timeouts = {.patience = Seconds(300)}};
  members[id].emplace(options, credentials, now);
  link_of(id).set_endpoints({endpoint_number(1 - static_cast<int>(id))});
}

/// Sends what is due, and returns when more may be.
Seconds DatagramPair::serve(MemberId id) {
  if (now >= node(id).review_time()) node(id).review(now);
  while (std::optional<Packet> packet = members[id]->transport.poll(1 - id, now)) {
    sent.push_back({now, id, addresses[id], packet->route.remote, std::move(packet->bytes)});
    if (sent.back().bytes.size() > kMaxDatagramBytes)
      throw std::logic_error("an oversized datagram");
    for (const Seconds hold : wire(sent.back())) on_wire_.emplace(now + hold, sent.back());
  }
  std::ranges::move(node(id).take_notices(), std::back_inserter(notices[id]));
  const Seconds deadline = link_of(id).deadline(now);
  if (deadline <= now) throw std::logic_error("a member would spin");
  return std::min(deadline, node(id).review_time());
}

void DatagramPair::inject(MemberId to, std::string_view bytes, const Endpoint& from) {
  members[to]->transport.receive(bytes, {from}, now);
}

void DatagramPair::run_until(const std::function<bool()>& done) {
  const Seconds limit = now + Seconds(3600);
  while (true) {
    const Seconds next = std::min({serve(0), serve(1), alarm_});
    if (done()) return;
    if (now > limit) throw std::runtime_error("the link has stalled");
    if (on_wire_.empty() || on_wire_.begin()->first > next) {
      now = std::max(now, next);
      continue;
    }
    const auto arrival = on_wire_.extract(on_wire_.begin());
    const Datagram& datagram = arrival.mapped();
    now = std::max(now, arrival.key());
    if (datagram.to != addresses[1 - datagram.sender]) continue;
    inject(1 - datagram.sender, datagram.bytes, datagram.from);
    if (on_arrival) on_arrival(datagram);
  }
}

void DatagramPair::run_for(Seconds span) {
  alarm_ = now + span;
  run_until([&] { return now >= alarm_; });
  alarm_ = kForever;
}

void DatagramPair::send(MemberId from, std::string payload) {
  node(from).send(1 - from, Channel::kNeighbour, {.payload = std::move(payload)}, now);
}

std::string DatagramPair::receive(MemberId to) {
  run_until([&] { return node(to).has_mail(1 - to, Channel::kNeighbour); });
  return node(to).mailbox().take(1 - to, Channel::kNeighbour, Seconds::zero())->payload;
}

void DatagramPair::converse(int rounds, std::size_t size) {
  for (int hop = 0; hop < 2 * rounds; ++hop) {
    send(hop % 2, std::string(size, 'x'));
    receive(1 - hop % 2);
  }
}

std::uint64_t DatagramPair::total(std::uint64_t TrafficRow::* column) {
  std::uint64_t sum = 0;
  for (const MemberId id : {0, 1}) {
    for (const TrafficRow& row : node(id).ledger().traffic().rows) sum += row.*column;
  }
  return sum;
}

std::uint64_t DatagramPair::rejected() {
  return node(0).ledger().traffic().rejected + node(1).ledger().traffic().rejected;
}

}  // namespace covey::net
