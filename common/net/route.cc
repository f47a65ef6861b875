#include "common/net/route.h"

#include "common/net/asio.h"

namespace covey::net {

std::optional<Endpoint> Endpoint::of(const Address& address) {
  const bool has_brackets = address.is_ipv6() && address.host.ends_with(']');
  boost::system::error_code error;
  const boost::asio::ip::address host = boost::asio::ip::make_address(
      has_brackets ? address.host.substr(1, address.host.size() - 2) : address.host, error);
  return error ? std::nullopt : std::optional(endpoint_of(host, address.port));
}

bool Endpoint::is_ipv4() const { return ip_address_of(*this).is_v4(); }

std::string Endpoint::host_text() const {
  const std::string text = ip_address_of(*this).to_string();
  return is_ipv4() ? text : "[" + text + "]";
}

}  // namespace covey::net
