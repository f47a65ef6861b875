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
  Endpoint(MemoryNetwork& network, Rank rank, Rank size)
      : network_(network), rank_(rank), mailbox_(size) {}

  void send(Rank to, Channel channel, Message message) override {
    Endpoint& peer = *network_.endpoints_.at(to);
    if (to != rank_) book(peer, message.payload.size());
    peer.mailbox_.put(rank_, channel, std::move(message));
  }

  std::optional<Message> receive(Rank from, Channel channel, Seconds patience) override {
    return mailbox_.take(from, channel, patience);
  }

  void publish(Rank to, Topic topic, Message message) override {
    check_publishable(topic, message);
    Endpoint& peer = *network_.endpoints_.at(to);
    if (to != rank_) book(peer, message.payload.size());
    peer.mailbox_.put_newest(rank_, topic, std::move(message));
  }

  std::optional<Message> take_newest(Rank from, Topic topic) override {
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
    TrafficRow& row = ledger_.row(ledger_.phase(), peer.rank_);
    ++row.messages;
    row.sent += bytes;
    peer.ledger_.row(peer.ledger_.phase_named(row.phase), rank_).received += bytes;
  }

  MemoryNetwork& network_;
  Rank rank_;
  Mailbox mailbox_;
  mutable std::mutex mutex_;
  Ledger ledger_;
};

MemoryNetwork::MemoryNetwork(Rank size) {
  for (Rank rank = 0; rank < size; ++rank) {
    endpoints_.push_back(std::make_unique<Endpoint>(*this, rank, size));
  }
}

MemoryNetwork::~MemoryNetwork() = default;

Transport& MemoryNetwork::transport(Rank rank) { return *endpoints_.at(rank); }

}  // namespace covey::net
