#pragma once

// How a live team gets from one epoch to the next while its members stay the same:
//
//   1. a robot offers each new shared measurement to its other owner, and at the same time
//   2. tells the leader, the lowest rank, if it has news;
//   3. once all are done with the last epoch, the leader summons them to the next.
//
// That is two hops. Odometry alone is no news, and costs nothing.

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

/// An epoch's work for one member.
struct Batch {
  UpdatePlan update_plan;
  /// Its graph has the shared measurements too.
  MeasurementStore::Snapshot snapshot;
  /// Where those begin.
  std::size_t private_edges = 0;
};

/// One member's part in that, for as long as `team` lasts. The references must outlive the object.
class UpdateCoordinator {
 public:
  /// `shared` has all that the logbook has given out, and gets the rest. `epoch` is the number of
  /// the last one that this member knows of.
  UpdateCoordinator(const Assignment& job, MeasurementStore& store, Measurements& shared,
                    net::Host& host, net::Epoch epoch, std::uint32_t update);

  /// Waits for the next summons. Throws Stopped if the team changes or there is a reason to stop,
  /// ProtocolError, and InputError if the input ends without a pose.
  Batch next(const StopSource& stop);

  /// All that the robot could use as things stand, with no summons.
  Batch present();

 private:
  void send(MemberId to, const v1::LiveMessage& live_message, std::uint32_t hops);
  /// Returns whether an offer came.
  bool read_mail();
  void open(MemberId sender, const v1::LiveMessage& live_message, std::uint32_t hops);
  /// Returns whether it made any.
  bool make_offers(int dimension);
  void report(const MeasurementStore::Summary& own, bool has_mail, bool has_offered);
  void lead(UpdateLeader& leader);
  Batch batch(UpdatePlan update_plan);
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
  /// What the leader has been told since the last summons, and the horizon when news was sought.
  std::optional<Readiness> told_;
  std::optional<Key> sought_at_;
  /// Of the last epoch: the horizons, the logbook's revision, and the number of shared edges.
  Horizons horizons_;
  std::optional<std::size_t> solved_revision_;
  std::size_t solved_edges_ = 0;
};

}  // namespace covey
