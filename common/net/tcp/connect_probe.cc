#include "common/net/tcp/connect_probe.h"

// Asio 1.74 uses std::exchange without including its header.
#include <utility>

#include <sys/socket.h>

#include <boost/asio/ip/tcp.hpp>
#include <cerrno>

#include "common/net/asio.h"

namespace covey::net {

ConnectProbe::ConnectProbe(const Endpoint& endpoint) {
  const boost::asio::ip::tcp::endpoint target(ip_address_of(endpoint), endpoint.port);
  socket_ =
      Descriptor(socket(target.protocol().family(), SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (socket_.number() < 0 || connect(socket_.number(), target.data(), target.size()) != 0)
    error_ = errno == EINPROGRESS ? 0 : errno;
}

std::optional<std::errc> ConnectProbe::error() {
  socklen_t size = sizeof error_;
  if (error_ == 0) getsockopt(socket_.number(), SOL_SOCKET, SO_ERROR, &error_, &size);
  return error_ != 0 ? std::optional(static_cast<std::errc>(error_)) : std::nullopt;
}

}  // namespace covey::net
