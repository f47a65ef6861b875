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
#include "deploy/assignment.h"
#include "deploy/live/leader.h"
#include "deploy/live/logbook.h"

namespace covey {

namespace v1 {
class News;
}  // namespace v1

/// An epoch's work for one member.
struct Batch {
  Summons summons;
  /// Its graph has the shared measurements too.
  Logbook::Snapshot snapshot;
  /// Where those begin.
  std::size_t private_edges = 0;
};

/// One member's part in that, for as long as `team` lasts. The references must outlive the object.
class Muster {
 public:
  /// `shared` has all that the logbook has given out, and gets the rest. `epoch` is the number of
  /// the last one that this member knows of.
  Muster(const Assignment& job, Logbook& logbook, Measurements& shared, net::Host& host,
         net::Epoch team, std::uint32_t epoch);

  /// Waits for the next summons. Throws Stopped if the team changes or there is a reason to stop,
  /// ProtocolError, and InputError if the input ends without a pose.
  Batch next(const StopSource& stop);

  /// All that the robot could use as things stand, with no summons.
  Batch present();

 private:
  void send(Rank to, const v1::News& news, std::uint32_t hops);
  /// Returns whether an offer came.
  bool read_mail();
  void open(Rank sender, const v1::News& news, std::uint32_t hops);
  /// Returns whether it made any.
  bool make_offers(int dimension);
  void report(const Logbook::Summary& own, bool has_mail, bool has_offered);
  void lead(Leader& leader);
  Batch batch(Summons summons);
  Measurements usable_now(std::optional<Key> horizon) const;
  net::Seconds now() const;
  Rank leader_rank() const { return team_.seats.front().rank; }

  const Assignment& job_;
  Logbook& logbook_;
  Measurements& shared_;
  net::Host& host_;
  net::Epoch team_;
  std::uint32_t epoch_;

  Offers offers_;
  std::size_t offered_ = 0;
  std::optional<Leader> leader_;
  std::optional<Summons> summons_;
  /// What the leader has been told since the last summons, and the horizon when news was sought.
  std::optional<Standing> told_;
  std::optional<Key> sought_at_;
  /// Of the last epoch: the horizons, the logbook's revision, and the number of shared edges.
  Horizons horizons_;
  std::optional<std::size_t> solved_revision_;
  std::size_t solved_edges_ = 0;
};

}  // namespace covey
