#pragma once

#include <string_view>

namespace covey {

/// The transports that carried packets on a link, or on any of several links.
struct TransportsUsed {
  bool tcp = false;
  bool udp = false;

  void add(TransportsUsed other) {
    tcp = tcp || other.tcp;
    udp = udp || other.udp;
  }

  /// Returns "udp", "tcp" or "udp+tcp". It is empty if nothing is known to have crossed a socket.
  std::string_view name() const {
    if (udp) return tcp ? "udp+tcp" : "udp";
    return tcp ? "tcp" : "";
  }

  /// Reads what name() returns. Any other text stands for neither transport.
  static TransportsUsed parse(std::string_view name) {
    return {.tcp = name == "tcp" || name == "udp+tcp", .udp = name == "udp" || name == "udp+tcp"};
  }
};

}  // namespace covey
