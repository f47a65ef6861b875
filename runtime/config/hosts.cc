#include "runtime/config/hosts.h"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <limits>
#include <optional>
#include <set>

#include "common/base/errors.h"
#include "common/net/loopback.h"
#include "runtime/config/quantity.h"

namespace covey {
namespace {

[[noreturn]] void refuse(std::string_view entry, std::string_view cause) {
  throw InputError(fmt::format("--hosts has '{}', {}", entry, cause));
}

bool names_one_machine(const std::string& host) {
  constexpr std::size_t kLongestName = 253;
  if (host.starts_with('[') && host.ends_with(']')) {
    in6_addr address{};
    return inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &address) == 1 &&
           !IN6_IS_ADDR_UNSPECIFIED(&address);
  }
  if (host.find_first_not_of("0123456789.") == std::string::npos) {
    in_addr address{};
    return inet_pton(AF_INET, host.c_str(), &address) == 1 && address.s_addr != INADDR_ANY;
  }
  const auto allowed = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '.' || c == '-' || c == '_';
  };
  return host.size() <= kLongestName && host.front() != '-' && host.front() != '.' &&
         host.find("..") == std::string::npos && std::ranges::all_of(host, allowed);
}

/// Parses HOST or HOST:PORT. The port is 0 if the entry has none.
net::Address parse_entry(const std::string& entry) {
  const std::size_t colon = entry.ends_with(']') ? std::string::npos : entry.rfind(':');
  net::Address address{.host = entry.substr(0, colon)};
  if (!names_one_machine(address.host)) {
    refuse(entry,
           "but a host must be one machine's name, its IPv4 address, or its IPv6 address in square "
           "brackets");
  }
  for (char& c : address.host) c = static_cast<char>(std::tolower(c));
  if (colon == std::string::npos) return address;
  const std::optional<std::uint64_t> port = parse_whole_number(entry.substr(colon + 1));
  if (!port || *port == 0 || *port > std::numeric_limits<std::uint16_t>::max()) {
    refuse(entry, "but a port must be from 1 to 65535");
  }
  address.port = static_cast<std::uint16_t>(*port);
  return address;
}

void choose_ports(std::vector<net::Address>& addresses) {
  std::set<std::string> taken;
  for (const net::Address& address : addresses) {
    if (address.port == 0 || taken.insert(address.text()).second) continue;
    refuse(fmt::format("{}:{}", address.host, address.port), "twice; each member needs its own");
  }
  for (net::Address& address : addresses) {
    if (address.port != 0) continue;
    address.port = kDefaultPort;
    while (!taken.insert(address.text()).second) ++address.port;
  }
}

}  // namespace

std::vector<std::string> split_hosts(std::string_view list) {
  std::vector<std::string> hosts(1);
  for (const char c : list) {
    if (c == ',') {
      hosts.emplace_back();
    } else if (c != ' ' || !hosts.back().empty()) {
      hosts.back() += c;
    }
  }
  return hosts;
}

std::vector<net::Address> host_addresses(const std::vector<std::string>& hosts,
                                         const Roster& team) {
  std::vector<net::Address> addresses(hosts.size());
  std::ranges::transform(hosts, addresses.begin(), parse_entry);
  if (hosts.size() != team.size() + (team.has_server ? 1 : 0)) {
    throw InputError(fmt::format("--hosts lists {}, but needs one for each of: {}{}", hosts.size(),
                                 fmt::join(team.agents, ", "), team.has_server ? ", server" : ""));
  }
  const auto local = std::ranges::find_if(addresses, net::is_loopback);
  if (local != addresses.end() && !std::ranges::all_of(addresses, net::is_loopback)) {
    refuse(local->host, "which the other machines cannot reach; give the name that they use");
  }
  choose_ports(addresses);
  return addresses;
}

}  // namespace covey
