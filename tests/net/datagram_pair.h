#pragma once

// Two members and their datagram transports, in simulated time.

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "common/net/datagram/datagram_transport.h"

namespace covey::net {

/// Returns one of three fixed pairs of keys, as the secret and then the public key.
std::pair<std::string, std::string> test_keys(int which);

/// Returns the credentials of whoever has this pair of keys, in a team that lists the first two.
Credentials test_credentials(int which);

inline Endpoint endpoint_number(int number) {
  return {.host = {static_cast<unsigned char>(number)}, .port = 7000};
}

class DatagramPair {
 public:
  struct Member {
    Member(const NodeOptions& options, const Credentials& credentials, Seconds now)
        : node(options, now), transport(node, credentials) {}

    Node node;
    DatagramTransport transport;
  };

  struct Datagram {
    Seconds time;
    MemberId sender = 0;
    Endpoint from;
    Endpoint to;
    std::string bytes;
  };

  /// The conditions are those of the members' emulators.
  explicit DatagramPair(Conditions conditions = {}, bool has_keys = true, std::uint64_t seed = 1);

  /// Starts a new process of that member, in place of any that is running.
  void start(MemberId id, const Credentials& credentials);

  void run_until(const std::function<bool()>& done);
  void run_for(Seconds span);

  void send(MemberId from, std::string payload);
  /// Waits for the next message to that member, and returns it.
  std::string receive(MemberId to);
  /// Sends a message of this size there and back, `rounds` times.
  void converse(int rounds, std::size_t size);

  /// Gives a member a datagram now.
  void inject(MemberId to, std::string_view bytes, const Endpoint& from);

  Node& node(MemberId id) { return members[id]->node; }
  DatagramPeer& link_of(MemberId id) { return members[id]->transport.peer(1 - id); }
  /// Returns one column of the ledgers, summed over both members.
  std::uint64_t total(std::uint64_t TrafficRow::* column);
  std::uint64_t rejected();

  Seconds now{0};
  std::array<std::optional<Member>, 2> members;
  /// Where each member is. Each knows the other's first address only.
  std::array<Endpoint, 2> addresses{endpoint_number(0), endpoint_number(1)};
  /// Returns how long the wire holds each copy of a datagram, after the emulator.
  std::function<std::vector<Seconds>(const Datagram&)> wire = [](const Datagram& /*datagram*/) {
    return std::vector{Seconds(0.0001)};
  };
  /// Called after a datagram has been given to its recipient.
  std::function<void(const Datagram&)> on_arrival;
  std::vector<Datagram> sent;
  std::array<std::vector<std::string>, 2> notices;

 private:
  Seconds serve(MemberId id);

  Conditions conditions_;
  std::uint64_t seed_;
  Incarnation last_incarnation_ = 0;
  std::multimap<Seconds, Datagram> on_wire_;
  Seconds alarm_ = kForever;
};

}  // namespace covey::net
