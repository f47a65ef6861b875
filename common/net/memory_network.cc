#include "common/net/memory_network.h"

#include <mutex>
#include <string>
#include <utility>

#include "common/net/ledger.h"
#include "common/net/mailbox.h"
#include "common/net/newest.h"

namespace covey::net {

class MemoryNetwork::Endpoint final : public Transport {
 public:
  Endpoint(MemoryNetwork& network, MemberId id, MemberId size)
      : network_(network), member_id_(id), mailbox_(size) {}

  void send(MemberId to, Channel channel, Message message) override {
    Endpoint& peer = *network_.endpoints_.at(to);
    if (to != member_id_) book(peer, message.payload.size());
    peer.mailbox_.put(member_id_, channel, std::move(message));
  }

  std::optional<Message> receive(MemberId from, Channel channel, Seconds timeout) override {
    return mailbox_.take(from, channel, timeout);
  }

  void publish(MemberId to, Topic topic, Message message) override {
    check_publishable(topic, message);
    Endpoint& peer = *network_.endpoints_.at(to);
    if (to != member_id_) book(peer, message.payload.size());
    peer.mailbox_.put_newest(member_id_, topic, std::move(message));
  }

  std::optional<Message> take_newest(MemberId from, Topic topic) override {
    return mailbox_.take_newest(from, topic);
  }

  void set_phase(std::string_view phase) override {
    const std::scoped_lock lock(mutex_);
    ledger_.set_phase(phase);
  }

  Traffic traffic() const override {
    const std::scoped_lock lock(mutex_);
    return ledger_.traffic();
  }

 private:
  void book(Endpoint& peer, std::size_t bytes) {
    const std::scoped_lock lock(mutex_, peer.mutex_);
    TrafficRow& row = ledger_.row(ledger_.phase(), peer.member_id_);
    ++row.messages;
    row.sent += bytes;
    peer.ledger_.row(peer.ledger_.phase_named(row.phase), member_id_).received += bytes;
  }

  MemoryNetwork& network_;
  MemberId member_id_;
  Mailbox mailbox_;
  mutable std::mutex mutex_;
  Ledger ledger_;
};

MemoryNetwork::MemoryNetwork(MemberId size) {
  for (MemberId id = 0; id < size; ++id) {
    endpoints_.push_back(std::make_unique<Endpoint>(*this, id, size));
  }
}

MemoryNetwork::~MemoryNetwork() = default;

Transport& MemoryNetwork::transport(MemberId id) { return *endpoints_.at(id); }

}  // namespace covey::net
