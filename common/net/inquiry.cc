#include "common/net/inquiry.h"

#include <algorithm>
#include <chrono>
#include <deque>
#include <random>
#include <thread>
#include <utility>

#include "common/net/resolver.h"
#include "common/net/sockets.h"

namespace covey::net {
namespace {

constexpr Seconds kPollInterval{0.005};

struct Call {
  Call(zmq::context_t& context, const Address& address, const Greeting& from,
       const Credentials& credentials)
      : resolver(address), dialler(context, from.to, credentials), greeting(from) {}

  std::optional<std::string> advance(Seconds now) {
    if (!dialler.address() && resolver.poll(now)) dialler.dial(*resolver.poll(now), greeting);
    dialler.refresh();
    dialler.read_events();
    if (dialler.writable() && !std::exchange(has_asked, true)) dialler.write("?");
    return dialler.read_reply();
  }

  Resolver resolver;
  Dialler dialler;
  Greeting greeting;
  bool has_asked = false;
};

}  // namespace

std::vector<std::optional<std::string>> query_status(const std::vector<Address>& addresses,
                                                     const Credentials& credentials,
                                                     std::uint64_t team_id, Seconds timeout) {
  zmq::context_t context(
      1, ZMQ_MAX_SOCKETS_DFLT + kSocketsPerDialler * static_cast<int>(addresses.size()));
  // Two status clients at once must not have the same routing id.
  Greeting greeting{
      .team_id = team_id, .from = kStatusClient, .incarnation = std::random_device()()};
  std::deque<Call> calls;
  for (; greeting.to < addresses.size(); ++greeting.to) {
    calls.emplace_back(context, addresses[greeting.to], greeting, credentials);
  }

  std::vector<std::optional<std::string>> answers(calls.size());
  const auto start = std::chrono::steady_clock::now();
  for (Seconds now{0};
       now < timeout && std::ranges::count(answers, std::optional<std::string>()) > 0;
       now = std::chrono::steady_clock::now() - start) {
    for (MemberId id = 0; id < calls.size(); ++id) {
      if (!answers[id]) answers[id] = calls[id].advance(now);
    }
    std::this_thread::sleep_for(kPollInterval);
  }
  return answers;
}

}  // namespace covey::net
