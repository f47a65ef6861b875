#include "common/net/resolver.h"

// Asio 1.74 uses std::exchange without including its header.
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <thread>

namespace covey::net {
namespace {

constexpr Seconds kLookupInterval{1};

std::optional<std::string> look_up(const std::string& host) {
  using boost::asio::ip::tcp;
  boost::asio::io_context io;
  boost::system::error_code error;
  const auto found =
      tcp::resolver(io).resolve(tcp::v4(), host, "0", tcp::resolver::numeric_service, error);
  if (found.empty()) return std::nullopt;
  return found.begin()->endpoint().address().to_string();
}

}  // namespace

Resolver::Resolver(Address address) : address_(std::move(address)), found_(address_.numeric()) {
  if (found_) next_lookup_ = kForever;
}

const std::optional<Address>& Resolver::poll(Seconds now) {
  if (is_busy() && lookup_.wait_for(Seconds::zero()) == std::future_status::ready) {
    if (std::optional<std::string> host = lookup_.get()) found_ = {std::move(*host), address_.port};
    next_lookup_ = now + kLookupInterval;
  }
  if (!is_busy() && now >= next_lookup_) {
    // A lookup cannot be cancelled, so nothing may ever have to wait for its thread.
    std::packaged_task task([host = address_.host] { return look_up(host); });
    lookup_ = task.get_future();
    std::thread(std::move(task)).detach();
  }
  return found_;
}

}  // namespace covey::net
