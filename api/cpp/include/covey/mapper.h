#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "covey/constraint.h"
#include "covey/status.h"

namespace covey {

/// The name and network address of one robot of the team.
struct Teammate {
  std::string name;
  /// The address at which the robot listens, as tcp://HOST:PORT.
  std::string address;
};

/// A robot's state after its latest update, which is one solve by the team.
struct MapperState {
  /// kConverged after an incremental update, and kCertified once the team has proved its result, in
  /// a pause or at the end. kPartial while some members are missing or have no poses yet.
  Status status = Status::kConverged;
  std::string reason = "There is nothing but odometry yet.";
  /// The number of the latest update; 0 before the first.
  std::uint32_t epoch = 0;
  /// The longest chain of dependent messages in the latest update.
  std::uint32_t hops = 0;
  /// The cost of the whole team's graph, if known.
  std::optional<double> cost;
  /// A proved lower bound on the cost of any solution, if there is one.
  std::optional<double> lower_bound;
  /// The names of the members that took no part in the latest update.
  std::vector<std::string> missing;

  /// The current value of Mapper::team_from_odometry().
  Pose team_from_odometry;
  /// The current number of measurements that name a pose which this robot has yet to reach.
  std::size_t waiting = 0;
  /// Whether the robot has left the team.
  bool has_ended = false;
};

/// How a Mapper finds its team, where it keeps its files, and whom it notifies.
struct MapperOptions {
  /// This robot's name, as it appears in `robots` or in the team file.
  std::string name;

  /// A team.toml that describes the team, in place of `robots`, `settings` and `mission`.
  std::filesystem::path team_file;
  /// The team, which must be the same in every robot. Robot k owns the poses pose_key(k, ...).
  std::vector<Teammate> robots;
  SettingsByName settings;
  /// A number that distinguishes this mission from others by the same robots.
  std::uint64_t mission = 0;

  /// The folder for the journal, the checkpoint and the result. A robot that finds its journal of
  /// the same mission there resumes from it, and refuses odometry that contradicts it.
  std::filesystem::path folder = "covey-out";

  /// The file with the robot's secret key, as --key of covey agent. Keys need a team file.
  std::filesystem::path key_file;
  /// Where to listen, if not at the robot's address in the team; as --listen of covey agent.
  std::string listen;
  /// Allows listening beyond loopback without keys, and so with no encryption or authentication.
  bool insecure = false;

  /// Called after each update, and at the end, on the solver's thread, so the team waits for it. It
  /// may read the state and add measurements, but must not call finish() or stop().
  std::function<void(const MapperState&)> on_update;
  /// Called on any thread with a message about the team, as when a member joins or leaves. It must
  /// return quickly. By default the message goes to standard error.
  std::function<void(const std::string&)> on_notice;
};

/// One robot of a live team: it takes measurements as the robot drives, and optimises them with the
/// other robots. Thread-safe. Only finish(), stop() and the destructor wait on the network.
class COVEY_API Mapper {
 public:
  /// Joins the team, whether or not the others are there yet. Throws std::invalid_argument if the
  /// options or the files are bad, and std::runtime_error if it cannot listen or write.
  explicit Mapper(MapperOptions options);
  Mapper(const Mapper&) = delete;
  Mapper& operator=(const Mapper&) = delete;
  /// Calls stop().
  ~Mapper();

  /// Adds a pose. `step` joins two of the robot's own poses, and the later has the higher key.
  ///
  /// On return the measurement is in the journal. Throws std::invalid_argument if it is bad, and
  /// std::runtime_error if it cannot be written or the robot has left; the mission goes on without
  /// it.
  void add_odometry(const Constraint& step);
  /// Adds a loop closure, and journals and throws as add_odometry() does. At least one end must be
  /// this robot's, and the poses need not exist yet.
  void add_loop_closure(const Constraint& closure);

  /// Returns the robot's own poses in the team's frame, up to the latest odometry.
  Trajectory trajectory() const;

  /// Returns the transform from the robot's odometry frame, in which its first pose is the
  /// identity, to the team's frame. It is the correction at the latest pose.
  Pose team_from_odometry() const;

  MapperState state() const;

  /// Declares that no more measurements will be added. The robot goes on solving with the others.
  void close();

  /// Calls close(), waits until all robots have closed and the last update is done, and returns the
  /// final state. Throws std::runtime_error if the robot failed, or its team refused it.
  MapperState finish();

  /// Leaves the team within seconds, with the estimate so far. The others go on.
  void stop();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace covey
