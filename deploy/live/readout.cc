#include "deploy/live/readout.h"

#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <nlohmann/json.hpp>
#include <string>
#include <system_error>
#include <utility>

#include "common/base/log.h"
#include "common/geometry/rotation.h"
#include "common/io/atomic_file.h"
#include "common/io/tum.h"
#include "common/report/output.h"

namespace covey {
namespace {

using Json = nlohmann::ordered_json;

Json number_or_null(std::optional<double> number) { return number ? Json(*number) : Json(); }

std::string format_line(const Headway& headway, const Pose& frame, std::size_t poses) {
  const auto [qx, qy, qz, qw] = to_quaternion(frame.rotation);
  const Vector3& shift = frame.translation;
  const Json line = {{"epoch", headway.epoch},
                     {"status", status_name(headway.status())},
                     {"cost", number_or_null(headway.cost)},
                     {"lower_bound", number_or_null(headway.outcome.lower_bound)},
                     {"hops", headway.hops},
                     {"poses", poses},
                     {"missing", headway.missing},
                     {"team_from_odometry", {shift.x(), shift.y(), shift.z(), qx, qy, qz, qw}}};
  return line.dump() + '\n';
}

bool print_if_there_is_room(const std::string& line) {
  pollfd room{.fd = STDOUT_FILENO, .events = POLLOUT};
  return poll(&room, 1, 0) <= 0 || write(STDOUT_FILENO, line.data(), line.size()) >= 0;
}

}  // namespace

Readout::Readout(const Logbook& logbook, std::filesystem::path stem, bool prints)
    : logbook_(logbook), stem_(std::move(stem)), prints_(prints) {
  std::signal(SIGPIPE, SIG_IGN);
}

void Readout::show(const Headway& headway) {
  const Trajectory poses = logbook_.trajectory();
  const std::string line = format_line(headway, logbook_.team_from_odometry(), poses.size());
  try {
    StagedFiles files(Durability::kScratch);
    files.add(stem_.string() + kTumSuffix, format_tum_by_index(poses));
    files.add(stem_.string() + ".live.json", line);
    files.commit();
  } catch (const std::system_error& error) {
    if (!std::exchange(has_warned_, true)) logger().warn("{}; going on without it", error.what());
  }
  prints_ = prints_ && print_if_there_is_room(line);
}

}  // namespace covey
