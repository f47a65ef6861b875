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

struct Teammate {
  std::string name;
  /// Where it listens, as tcp://HOST:PORT.
  std::string address;
};

/// How a robot stands after its latest epoch.
struct MapperState {
  /// An update is kConverged, and a lull or the end brings kCertified. It is kPartial while some of
  /// the team are missing, or have no poses yet.
  Status status = Status::kConverged;
  std::string reason = "There is nothing but odometry yet.";
  /// 0 before the first.
  std::uint32_t epoch = 0;
  std::uint32_t hops = 0;
  /// The whole team's.
  std::optional<double> cost;
  std::optional<double> lower_bound;
  std::vector<std::string> missing;

  /// These are as of now.
  Pose team_from_odometry;
  /// Measurements that name a pose which this robot has yet to reach.
  std::size_t waiting = 0;
  /// It has left the team.
  bool has_ended = false;
};

struct MapperOptions {
  /// Which of the team's robots this is.
  std::string name;

  /// The team is that of a team.toml, or else these robots, the same in each of them. Robot k of
  /// the list owns the poses pose_key(k, ...).
  std::filesystem::path team_file;
  std::vector<Teammate> robots;
  SettingsByName settings;
  /// Tells this mission from others by the same robots.
  std::uint64_t mission = 0;

  /// For the journal, the checkpoint and the result. A robot that finds its journal of the same
  /// mission there goes on from it, and refuses odometry that contradicts it.
  std::filesystem::path folder = "covey-out";

  /// As --key, --listen and --insecure of covey agent. Keys need a team file.
  std::filesystem::path key_file;
  std::string listen;
  bool insecure = false;

  /// Called after each epoch, and at the end, on the solver's thread: the team waits for it. It may
  /// read and add, but not finish() or stop().
  std::function<void(const MapperState&)> on_update;
  /// Called on any thread with a sentence on what has happened to the team. It must be quick. By
  /// default the sentence goes to standard error.
  std::function<void(const std::string&)> on_notice;
};

/// One robot of a live team. Any thread may call it, and only finish() and stop() wait on the
/// network.
class COVEY_API Mapper {
 public:
  /// Joins the team, whether or not the others are there yet. Throws std::invalid_argument if the
  /// options or the files are bad, and std::runtime_error if it cannot listen or write.
  explicit Mapper(MapperOptions options);
  Mapper(const Mapper&) = delete;
  Mapper& operator=(const Mapper&) = delete;
  /// Stops.
  ~Mapper();

  /// Odometry joins two of the robot's own poses, and the later has the higher key. A loop closure
  /// has at least one own end, and may name poses that do not exist yet.
  ///
  /// Once either returns, the measurement is in the journal. They throw std::invalid_argument if it
  /// is bad, and std::runtime_error if it cannot be written or the robot has left; the mission
  /// goes on without it.
  void add_odometry(const Constraint& step);
  void add_loop_closure(const Constraint& closure);

  /// The robot's own poses in the team's frame, up to the latest odometry.
  Trajectory trajectory() const;

  /// Takes the robot's odometry frame, in which its first pose is the identity, to the team's, at
  /// its latest pose.
  Pose team_from_odometry() const;

  MapperState state() const;

  /// Says that nothing more will be added. The robot goes on working with the others.
  void close();

  /// Closes, and waits until all robots have, and the last epoch is done. Throws
  /// std::runtime_error if the robot failed, or its team refused it.
  MapperState finish();

  /// Leaves the team within seconds, with the estimate so far. The others go on.
  void stop();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace covey
