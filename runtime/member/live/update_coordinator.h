#pragma once

// How a live team gets from one update to the next, within an epoch:
//
//   1. a robot offers each new inter-robot measurement to its other owner, and at the same time
//   2. tells the leader, the lowest member id, whether it has changes to solve for;
//   3. once all have finished the last update, the leader sends each an update plan for the next.
//
// That is two hops. Odometry alone does not count as a change, and costs no messages.

#include <cstddef>
#include <cstdint>
#include <optional>

#include "common/net/host.h"
#include "common/team/stop.h"
#include "runtime/member/assignment.h"
#include "runtime/member/live/measurement_store.h"
#include "runtime/member/live/update_leader.h"

namespace covey {

namespace v1 {
class LiveMessage;
}  // namespace v1

/// What one member solves in one update.
struct UpdateWork {
  UpdatePlan update_plan;
  /// The member's estimate and graph. The private measurements come first, then the inter-robot
  /// ones.
  MeasurementStore::Snapshot snapshot;
  /// How many of the measurements in `snapshot` join two of this robot's own poses. They come
  /// first.
  std::size_t private_edges = 0;
};

/// One member's side of the protocol that agrees when a live team's next update begins, and which
/// measurements it covers. It lasts for one epoch. The references must outlive the object.
class UpdateCoordinator {
 public:
  /// `shared` holds the inter-robot measurements already taken from `store`, and new ones are
  /// appended to it. `update` is the number of the last update that this member knows of.
  UpdateCoordinator(const Assignment& job, MeasurementStore& store, Measurements& shared,
                    net::Host& host, net::Epoch epoch, std::uint32_t update);

  /// Waits for the next update plan, and returns this member's work in it. Throws Stopped if the
  /// epoch ends or a stop is requested, ProtocolError at a bad message, and InputError if the input
  /// ends without a pose.
  UpdateWork next(const StopSource& stop);

  /// Returns all the measurements that this robot could use now, without waiting for an update
  /// plan.
  UpdateWork present();

 private:
  void send(MemberId to, const v1::LiveMessage& live_message, std::uint32_t hops);
  /// Handles the messages that have arrived. Returns whether any was an offer.
  bool read_mail();
  void handle_message(MemberId sender, const v1::LiveMessage& live_message, std::uint32_t hops);
  /// Sends the inter-robot measurements that have not been offered yet. Returns whether there were
  /// any.
  bool make_offers(int dimension);
  void report_readiness(const MeasurementStore::Summary& own, bool has_mail, bool has_offered);
  void send_plans_if_due(UpdateLeader& leader);
  UpdateWork work_for(UpdatePlan update_plan);
  Measurements usable_now(std::optional<Key> horizon) const;
  net::Seconds now() const;
  MemberId leader_id() const { return epoch_.participants.front().member_id; }

  const Assignment& job_;
  MeasurementStore& store_;
  Measurements& shared_;
  net::Host& host_;
  net::Epoch epoch_;
  std::uint32_t update_;

  Offers offers_;
  std::size_t offered_ = 0;
  std::optional<UpdateLeader> leader_;
  std::optional<UpdatePlan> update_plan_;
  /// The last report sent to the leader since the last update plan.
  std::optional<Readiness> last_readiness_;
  /// This robot's horizon when it last checked for changes.
  std::optional<Key> checked_horizon_;
  /// The horizons, the store's revision and the number of inter-robot edges at the last update.
  Horizons horizons_;
  std::optional<std::size_t> solved_revision_;
  std::size_t solved_edges_ = 0;
};

}  // namespace covey
