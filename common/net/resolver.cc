#include "common/net/resolver.h"

// Asio 1.74 uses std::exchange without including its header.
#include <utility>

#include <algorithm>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <thread>

#include "common/net/asio.h"

namespace covey::net {
namespace {

constexpr Seconds kLookupInterval{1};

}  // namespace

Resolver::Resolver(Address address) : address_(std::move(address)) {
  if (const std::optional<Endpoint> numeric = Endpoint::of(address_.numeric().value_or(address_))) {
    endpoints_ = {*numeric};
    next_lookup_ = kForever;
  }
}

Resolver::Lookup Resolver::look_up(const Address& address) try {
  using boost::asio::ip::tcp;
  boost::asio::io_context io;
  Lookup found;
  for (const auto& entry :
       tcp::resolver(io).resolve(address.host, "0", tcp::resolver::numeric_service)) {
    const Endpoint endpoint = endpoint_of(entry.endpoint().address(), address.port);
    if (std::ranges::count(found.endpoints, endpoint) == 0) found.endpoints.push_back(endpoint);
  }
  return found;
} catch (const boost::system::system_error& error) {
  return {.error = error.code().message()};
}

bool Resolver::poll(Seconds now) {
  bool has_changed = false;
  if (is_busy() && lookup_.wait_for(Seconds::zero()) == std::future_status::ready) {
    Lookup found = lookup_.get();
    error_ = std::move(found.error);
    // A name server may list the same addresses in another order each time.
    has_changed = !error_ && !std::ranges::is_permutation(found.endpoints, endpoints_);
    if (has_changed) endpoints_ = std::move(found.endpoints);
    next_lookup_ = now + kLookupInterval;
  }
  if (!is_busy() && now >= next_lookup_) {
    // A lookup cannot be cancelled, so nothing may ever have to wait for its thread.
    std::packaged_task task([address = address_] { return look_up(address); });
    lookup_ = task.get_future();
    std::thread(std::move(task)).detach();
  }
  return has_changed;
}

}  // namespace covey::net
