#include "common/net/datagram/udp_sockets.h"

// Asio 1.74 uses std::exchange without including its header.
#include <utility>

#include <netinet/in.h>
#include <sys/socket.h>

#include <array>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/ip/v6_only.hpp>
#include <cerrno>
#include <cstring>

#include "common/net/asio.h"
#include "common/net/datagram/frame.h"
#include "common/os/descriptor.h"

// This header needs `timespec` to be declared.
#include <linux/errqueue.h>

namespace covey::net {
namespace {

using boost::asio::ip::udp;

/// Room for the bursts of many peers. The kernel cuts it down to net.core.rmem_max.
constexpr int kSocketBufferBytes = 4 << 20;

/// The ancillary data of one datagram. Asio has no calls for it.
struct alignas(cmsghdr) Ancillary {
  std::array<char, 256> bytes{};
};

template <class Data>
Data ancillary_data(const cmsghdr& header) {
  Data data{};
  std::memcpy(&data, CMSG_DATA(&header), sizeof data);
  return data;
}

template <class Data>
void set_ancillary_data(int level, int type, const Data& data, msghdr& message) {
  message.msg_controllen = CMSG_SPACE(sizeof data);
  cmsghdr& header = *static_cast<cmsghdr*>(message.msg_control);
  header.cmsg_len = CMSG_LEN(sizeof data);
  header.cmsg_level = level;
  header.cmsg_type = type;
  std::memcpy(CMSG_DATA(&header), &data, sizeof data);
}

/// Reads the address that a datagram was sent to, or the reason that it was undeliverable.
void read_ancillary(const cmsghdr& header, UdpSockets::Incoming& incoming) {
  const auto is = [&](int level, int type) {
    return header.cmsg_level == level && header.cmsg_type == type;
  };
  if (is(IPPROTO_IP, IP_PKTINFO)) {
    const in_addr local = ancillary_data<in_pktinfo>(header).ipi_spec_dst;
    incoming.from.local = endpoint_of(boost::asio::ip::address_v4(ntohl(local.s_addr)), 0).host;
  } else if (is(IPPROTO_IPV6, IPV6_PKTINFO)) {
    incoming.from.local = std::to_array(ancillary_data<in6_pktinfo>(header).ipi6_addr.s6_addr);
  } else if (is(IPPROTO_IP, IP_RECVERR) || is(IPPROTO_IPV6, IPV6_RECVERR)) {
    incoming.error = static_cast<std::errc>(ancillary_data<sock_extended_err>(header).ee_errno);
  }
}

void write_source(const IpAddress& local, msghdr& message) {
  if (const boost::asio::ip::address source = ip_address_of({local}); source.is_v4()) {
    const in_pktinfo info{.ipi_spec_dst = {htonl(source.to_v4().to_uint())}};
    set_ancillary_data(IPPROTO_IP, IP_PKTINFO, info, message);
  } else {
    in6_pktinfo info{};
    std::ranges::copy(local, std::begin(info.ipi6_addr.s6_addr));
    set_ancillary_data(IPPROTO_IPV6, IPV6_PKTINFO, info, message);
  }
}

bool has_ipv6() { return Descriptor(socket(AF_INET6, SOCK_DGRAM | SOCK_CLOEXEC, 0)).number() >= 0; }

/// Returns whether a send may have failed only because of the address that it was to leave from.
bool blames_source(std::errc error) {
  using enum std::errc;
  return error == invalid_argument || error == network_unreachable ||
         error == address_not_available || error == address_family_not_supported;
}

}  // namespace

class UdpSocket {
 public:
  /// Adopts a socket that is already bound, to an IPv4 address.
  UdpSocket(boost::asio::io_context& io, int descriptor) : socket_(io, udp::v4(), descriptor) {
    configure();
  }

  /// Binds to `host`, or with none to every address of both IP versions.
  UdpSocket(boost::asio::io_context& io, std::optional<boost::asio::ip::address> host,
            std::uint16_t port)
      : socket_(io), is_ipv6_(host ? host->is_v6() : has_ipv6()) {
    const udp::endpoint any(is_ipv6_ ? udp::v6() : udp::v4(), port);
    try {
      socket_.open(any.protocol());
      if (is_ipv6_) socket_.set_option(boost::asio::ip::v6_only(false));
      socket_.bind(host ? udp::endpoint(*host, port) : any);
    } catch (const boost::system::system_error& error) {
      throw std::system_error(error.code().value(), std::generic_category());
    }
    configure();
  }

  int descriptor() { return socket_.native_handle(); }
  bool is_wildcard() const { return is_wildcard_; }

  std::optional<std::errc> send(std::string_view bytes, const Endpoint& to,
                                const IpAddress& local) {
    if (!is_ipv6_ && !to.is_ipv4()) return std::errc::address_family_not_supported;
    udp::endpoint target(
        is_ipv6_ ? boost::asio::ip::address_v6(to.host, to.scope) : ip_address_of(to), to.port);
    iovec payload{const_cast<char*>(bytes.data()), bytes.size()};
    Ancillary ancillary;
    msghdr message = message_of(target.data(), target.size(), payload, ancillary);
    message.msg_controllen = 0;
    if (is_wildcard_ && local != IpAddress{}) write_source(local, message);
    // A failure may only be the report of an earlier datagram that was undeliverable, and a refusal
    // always is.
    constexpr int kTries = 3;
    for (int tries = 0; tries < kTries; ++tries) {
      if (sendmsg(descriptor(), &message, MSG_DONTWAIT) >= 0) return std::nullopt;
    }
    return errno != ECONNREFUSED ? std::optional(static_cast<std::errc>(errno)) : std::nullopt;
  }

  /// Reads one datagram into `buffer`, or with MSG_ERRQUEUE one report of an undeliverable one.
  std::optional<UdpSockets::Incoming> receive(iovec buffer, int flags) {
    udp::endpoint source;
    Ancillary ancillary;
    msghdr message = message_of(source.data(), source.capacity(), buffer, ancillary);
    const ssize_t size = recvmsg(descriptor(), &message, flags | MSG_DONTWAIT);
    if (size < 0) return std::nullopt;
    UdpSockets::Incoming incoming{
        .bytes = {static_cast<char*>(buffer.iov_base), static_cast<std::size_t>(size)},
        .from = {endpoint_of(source.address(), source.port())}};
    for (cmsghdr* header = CMSG_FIRSTHDR(&message); header != nullptr;
         header = CMSG_NXTHDR(&message, header)) {
      read_ancillary(*header, incoming);
    }
    return incoming;
  }

 private:
  static msghdr message_of(void* name, std::size_t name_size, iovec& payload,
                           Ancillary& ancillary) {
    return {.msg_name = name,
            .msg_namelen = static_cast<socklen_t>(name_size),
            .msg_iov = &payload,
            .msg_iovlen = 1,
            .msg_control = ancillary.bytes.data(),
            .msg_controllen = ancillary.bytes.size()};
  }

  /// The socket works without any of these options, so a failure to set one is ignored.
  void configure() {
    const auto set = [&](int level, int option, int value) {
      setsockopt(descriptor(), level, option, &value, sizeof value);
    };
    is_wildcard_ = socket_.local_endpoint().address().is_unspecified();
    fcntl(descriptor(), F_SETFD, FD_CLOEXEC);
    set(SOL_SOCKET, SO_RCVBUF, kSocketBufferBytes);
    set(SOL_SOCKET, SO_SNDBUF, kSocketBufferBytes);
    set(IPPROTO_IP, IP_RECVERR, 1);
    if (is_ipv6_) set(IPPROTO_IPV6, IPV6_RECVERR, 1);
    if (!is_wildcard_) return;
    is_ipv6_ ? set(IPPROTO_IPV6, IPV6_RECVPKTINFO, 1) : set(IPPROTO_IP, IP_PKTINFO, 1);
  }

  udp::socket socket_;
  bool is_ipv6_ = false;
  bool is_wildcard_ = false;
};

class UdpSockets::Impl {
 public:
  Impl(const Address& address, int descriptor, std::function<void(int)> on_open)
      : listening_(open_listening_socket(io_, address, descriptor)), on_open_(std::move(on_open)) {
    on_open_(listening_.descriptor());
  }

  std::optional<std::errc> send(std::string_view bytes, const Route& route) {
    // A loopback address is never lost, so there is nothing to roam from.
    const bool is_roaming = route.is_roaming && !ip_address_of(route.remote).is_loopback();
    std::optional<std::errc> error;
    if (!is_roaming || listening_.is_wildcard()) {
      error = listening_.send(bytes, route.remote, is_roaming ? IpAddress{} : route.local);
      if (!error || !blames_source(*error)) return error;
    }
    UdpSocket* other = listening_.is_wildcard() ? &listening_ : roaming_socket(route.remote);
    return other != nullptr ? other->send(bytes, route.remote, {}) : error;
  }

  std::optional<Incoming> receive() {
    // Reports of undeliverable datagrams come last, so that a peer's last words come before its
    // end.
    for (const int flags : {0, 0, static_cast<int>(MSG_ERRQUEUE)}) {
      const iovec buffer{buffer_.data(), buffer_.size()};
      if (std::optional<Incoming> incoming = listening_.receive(buffer, flags)) return incoming;
      std::optional<Incoming> incoming = roaming_ ? roaming_->receive(buffer, flags) : std::nullopt;
      if (!incoming) continue;
      incoming->from.is_roaming = true;
      return incoming;
    }
    return std::nullopt;
  }

 private:
  static UdpSocket open_listening_socket(boost::asio::io_context& io, const Address& address,
                                         int descriptor) {
    if (descriptor >= 0) return {io, descriptor};
    if (address.host == "*") return {io, std::nullopt, address.port};
    const std::optional<Endpoint> own = Endpoint::of(address);
    if (!own) throw std::system_error(std::make_error_code(std::errc::address_not_available));
    return {io, ip_address_of(*own), address.port};
  }

  /// A team on loopback may have no keys, so a socket that is opened for it stays on loopback too.
  UdpSocket* roaming_socket(const Endpoint& first_target) {
    if (roaming_) return &*roaming_;
    const boost::asio::ip::address target = ip_address_of(first_target);
    try {
      on_open_(roaming_.emplace(io_, target.is_loopback() ? std::optional(target) : std::nullopt, 0)
                   .descriptor());
      return &*roaming_;
    } catch (const std::system_error&) {
      return nullptr;
    }
  }

  /// It never runs: the member's NetworkThread does the waiting.
  boost::asio::io_context io_;
  UdpSocket listening_;
  std::optional<UdpSocket> roaming_;
  std::function<void(int)> on_open_;
  std::array<char, kMaxDatagramBytes + 1> buffer_{};
};

UdpSockets::UdpSockets(const Address& address, int descriptor, std::function<void(int)> on_open)
    : impl_(std::make_unique<Impl>(address, descriptor, std::move(on_open))) {}

UdpSockets::~UdpSockets() = default;

std::optional<std::errc> UdpSockets::send(std::string_view bytes, const Route& route) {
  return impl_->send(bytes, route);
}

std::optional<UdpSockets::Incoming> UdpSockets::receive() { return impl_->receive(); }

}  // namespace covey::net
