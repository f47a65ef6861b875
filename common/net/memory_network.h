#pragma once

#include <memory>
#include <vector>

#include "common/net/transport.h"

namespace covey::net {

/// An ideal network between the threads of one process. Its ledgers count payloads alone, under
/// the sender's phase at both ends.
class MemoryNetwork {
 public:
  explicit MemoryNetwork(MemberId size);
  ~MemoryNetwork();
  MemoryNetwork(const MemoryNetwork&) = delete;
  MemoryNetwork& operator=(const MemoryNetwork&) = delete;

  /// Returns that member's transport, which lives as long as the network.
  Transport& transport(MemberId member_id);

 private:
  class Endpoint;
  std::vector<std::unique_ptr<Endpoint>> endpoints_;
};

}  // namespace covey::net
