#include "common/net/address.h"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <charconv>

#include "common/base/errors.h"

namespace covey::net {

Address Address::parse(std::string_view text) {
  constexpr std::string_view kScheme = "tcp://";
  const std::size_t colon = text.rfind(':');
  if (text.starts_with(kScheme) && colon > kScheme.size()) {
    Address address{.host = std::string(text.substr(kScheme.size(), colon - kScheme.size()))};
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(&text[colon] + 1, end, address.port);
    if (error == std::errc() && stop == end && address.port != 0) return address;
  }
  throw InputError(
      fmt::format("the address '{}' is not tcp://host:port with a port from 1 to 65535", text));
}

std::string Address::text() const { return fmt::format("tcp://{}:{}", host, port); }

std::optional<Address> Address::numeric() const {
  if (host == "localhost") return Address{"127.0.0.1", port};
  in_addr ignored{};
  if (host == "*" || is_ipv6() || inet_pton(AF_INET, host.c_str(), &ignored) == 1) return *this;
  return std::nullopt;
}

}  // namespace covey::net
