#include "runtime/member/checkpoint.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/crc.hpp>
#include <stdexcept>
#include <utility>

#include "common/base/errors.h"
#include "common/base/hash.h"
#include "common/base/log.h"
#include "common/io/atomic_file.h"
#include "common/io/g2o.h"
#include "common/scene_io/formats.h"
#include "covey/v1/checkpoint.pb.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

constexpr std::uint32_t kCheckpointFormat = 1;
constexpr std::string_view kCheckpointSignature = "covey checkpoint\n";
constexpr std::size_t kChecksumDigits = 8;

constexpr std::chrono::seconds kInterval{1};
constexpr int kWorkPerSave = 10;

constexpr auto kLimitsAndTimeouts =
    std::to_array<std::string_view>({"max_iterations", "time_limit", "patience", "linger"});

class DamagedCheckpoint : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

std::string checksum(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return fmt::format("{:0{}x}", crc.checksum(), kChecksumDigits);
}

/// Returns whether a checkpoint stays valid when this setting has another value.
bool may_change_on_resume(std::string_view name) {
  return name == kNetworkSetting || is_link_setting(name) ||
         std::ranges::count(kLimitsAndTimeouts, name) > 0;
}

std::uint64_t task_of(const Assignment& job) {
  std::uint64_t digest = hash_of(fmt::format("{} {}\n", job.plan.id, job.name()));
  for (const auto& [name, value] : shared_config_of(job.plan)) {
    if (may_change_on_resume(name)) continue;
    digest = hash_of(fmt::format("{} = {}\n", name, value), digest);
  }
  return hash_of(job.plan.problem().format_share(job), digest);
}

v1::Checkpoint unwrap(std::string_view bytes) {
  if (!bytes.starts_with(kCheckpointSignature) ||
      bytes.size() < kCheckpointSignature.size() + kChecksumDigits) {
    throw DamagedCheckpoint("it does not begin as a checkpoint does");
  }
  bytes.remove_prefix(kCheckpointSignature.size());
  const std::string_view body = bytes.substr(0, bytes.size() - kChecksumDigits);
  v1::Checkpoint wire;
  if (!bytes.ends_with(checksum(body))) throw DamagedCheckpoint("its checksum is wrong");
  if (!wire.ParseFromArray(body.data(), static_cast<int>(body.size())))
    throw DamagedCheckpoint("it cannot be decoded");
  return wire;
}

}  // namespace

CheckpointFile::CheckpointFile(const fs::path& folder, const Assignment& job)
    : path_(folder / (job.name() + ".checkpoint")),
      task_(task_of(job)),
      dimension_(job.share.graph.dimension) {}

Checkpoint CheckpointFile::decode(std::string_view bytes) const {
  const v1::Checkpoint wire = unwrap(bytes);
  if (wire.format() != kCheckpointFormat) {
    throw InputError(fmt::format(
        "{}: it has format {}, and this version reads format {}; move it away to start afresh",
        path_.string(), wire.format(), kCheckpointFormat));
  }
  if (wire.task() != task_) return {};
  Checkpoint checkpoint{.frame = wire.frame(), .is_final = wire.is_final()};
  if (wire.has_finished()) checkpoint.finished = wire.finished();
  try {
    if (!wire.poses().empty())
      checkpoint.poses = parse_g2o_vertices(wire.poses(), "its estimate").vertices;
    if (!wire.scene().empty()) checkpoint.scene = parse_scene(wire.scene(), "its estimate");
  } catch (const InputError& error) {
    throw DamagedCheckpoint(error.what());
  }
  return checkpoint;
}

Checkpoint CheckpointFile::load() const {
  std::error_code ignored;
  if (!fs::exists(path_, ignored)) return {};
  try {
    return decode(read_file(path_));
  } catch (const DamagedCheckpoint& damage) {
    const fs::path aside = path_.string() + ".damaged";
    fs::rename(path_, aside, ignored);
    log_warning(
        "the checkpoint {} is damaged: {}; starting from the measurements, and keeping it as {}",
        path_.string(), damage.what(), aside.filename().string());
    return {};
  }
}

void CheckpointFile::save(const Checkpoint& checkpoint) {
  const Clock::time_point began = Clock::now();
  v1::Checkpoint wire;
  wire.set_format(kCheckpointFormat);
  wire.set_task(task_);
  wire.set_poses(format_g2o({.dimension = dimension_}, checkpoint.poses));
  if (checkpoint.scene) wire.set_scene(format_scene(*checkpoint.scene));
  wire.set_frame(checkpoint.frame);
  if (checkpoint.finished) wire.set_finished(*checkpoint.finished);
  wire.set_is_final(checkpoint.is_final);
  const std::string body = wire.SerializeAsString();
  try {
    fs::create_directories(path_.parent_path());
    write_atomically(path_, fmt::format("{}{}{}", kCheckpointSignature, body, checksum(body)));
  } catch (const std::system_error& error) {
    if (!std::exchange(has_warned_, true))
      log_warning("{}; going on without a new checkpoint", error.what());
  }
  due_ = Clock::now() + std::max<Clock::duration>(kInterval, kWorkPerSave * (Clock::now() - began));
}

}  // namespace covey
