#include "runtime/member/live/live_output.h"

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

std::string format_line(const LiveStatus& live_status, const Pose& frame, std::size_t poses) {
  const auto [qx, qy, qz, qw] = to_quaternion(frame.rotation);
  const Vector3& shift = frame.translation;
  const Json line = {{"epoch", live_status.update},
                     {"status", status_name(live_status.status())},
                     {"cost", number_or_null(live_status.cost)},
                     {"lower_bound", number_or_null(live_status.outcome.lower_bound)},
                     {"hops", live_status.hops},
                     {"poses", poses},
                     {"missing", live_status.missing},
                     {"team_from_odometry", {shift.x(), shift.y(), shift.z(), qx, qy, qz, qw}}};
  return line.dump() + '\n';
}

bool print_if_there_is_room(const std::string& line) {
  pollfd room{.fd = STDOUT_FILENO, .events = POLLOUT};
  return poll(&room, 1, 0) <= 0 || ::write(STDOUT_FILENO, line.data(), line.size()) >= 0;
}

}  // namespace

LiveOutput::LiveOutput(const MeasurementStore& store, std::filesystem::path stem, bool prints)
    : store_(store), stem_(std::move(stem)), prints_(prints) {
  std::signal(SIGPIPE, SIG_IGN);
}

void LiveOutput::show(const LiveStatus& live_status) {
  const Trajectory poses = store_.trajectory();
  const std::string line = format_line(live_status, store_.team_from_odometry(), poses.size());
  try {
    StagedFiles files(Durability::kScratch);
    files.add(stem_.string() + kTumSuffix, format_tum_by_index(poses));
    files.add(stem_.string() + ".live.json", line);
    files.commit();
  } catch (const std::system_error& error) {
    if (!std::exchange(has_warned_, true)) log_warning("{}; going on without it", error.what());
  }
  prints_ = prints_ && print_if_there_is_room(line);
}

}  // namespace covey
