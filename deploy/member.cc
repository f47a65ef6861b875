#include "deploy/member.h"

#include <spdlog/spdlog.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <fstream>
#include <mutex>
#include <utility>

#include "common/io/g2o.h"
#include "common/net/socket_host.h"
#include "common/report/json.h"
#include "common/report/member_files.h"
#include "common/scene_io/formats.h"
#include "deploy/epochs.h"
#include "deploy/member_input.h"
#include "deploy/signals.h"
#include "deploy/status.h"

namespace covey {
namespace {

using Topic = ControlLine::Topic;

std::uint64_t peak_memory_bytes() {
  constexpr std::uint64_t kKibibyte = 1024;
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") continue;
  std::uint64_t kibibytes = 0;
  status >> kibibytes;
  return kibibytes * kKibibyte;
}

/// With what only the process can tell.
MemberRecord signed_by_process(MemberRecord record) {
  record.pid = getpid();
  record.peak_memory_bytes = peak_memory_bytes();
  return record;
}

/// The solver's progress, for the network thread to read.
class Noticeboard {
 public:
  void post(const Progress& progress) {
    const std::scoped_lock lock(mutex_);
    progress_ = progress;
  }

  Progress read() const {
    const std::scoped_lock lock(mutex_);
    return progress_;
  }

 private:
  mutable std::mutex mutex_;
  Progress progress_;
};

/// Joins the team, works until it parts, and leaves. `conclude` gets the final record, if there is
/// a new one, while signals are still being caught.
template <class Conclude>
MemberRecord take_part(const Assignment& job, Checkpoint checkpoint, net::SocketOptions sockets,
                       const Outlets& outlets, Conclude conclude) {
  block_stop_signals();
  StopSource stop;
  sockets.node = node_options(job, checkpoint);
  sockets.addresses = job.plan.addresses();
  sockets.on_signal = [&stop](int signal) {
    stop.request(signal == SIGINT ? "It was interrupted (SIGINT)."
                                  : "It was asked to end (SIGTERM).");
  };
  net::SocketHost host(std::move(sockets));
  const std::optional<Finding> finding =
      work_in_team(job, std::move(checkpoint), host, stop, outlets);
  std::optional<MemberRecord> record;
  if (finding) {
    record = signed_by_process(finding->output.record);
    record->traffic = host.close();
  }
  return conclude(std::move(record));
}

}  // namespace

MemberRecord run_member(const MemberOptions& options, const std::filesystem::path& folder) {
  allow_many_descriptors();
  Assignment job = read_assignment(options);
  const std::string name = job.name();
  net::SocketOptions sockets{.credentials = read_credentials(options, job),
                             .listen = options.listen};
  read_input(options, job);
  CheckpointFile file(folder, job);
  Checkpoint checkpoint = file.load();
  if (!find_record(folder, {.team = job.plan.identity(), .rank = job.rank})) {
    checkpoint.finished.reset();
    checkpoint.is_final = false;
  }
  if (checkpoint.has_estimate()) spdlog::info("{} resumes from its checkpoint", name);

  ProgressLine line(options.show_progress);
  Noticeboard board;
  if (!job.is_agent()) board.post({.phase = "serving"});
  sockets.describe = [&](const net::Node& node) { return describe_member(node, board.read()); };
  sockets.on_notice = [&](const std::string& notice) {
    line.wipe();
    spdlog::warn("{}: {}", name, notice);
  };
  const auto write = [&](const Finding& finding) {
    MemberOutput output = finding.output;
    output.record = signed_by_process(std::move(output.record));
    if (spare_larger_result(output.record, folder)) {
      spdlog::warn("{}: its earlier result, with more members, is kept in {}", name,
                   (folder / kSupersededFolder).string());
    }
    if (job.plan.adjusts_a_scene()) {
      write_member(output, job.scene, folder);
    } else {
      write_member(output, finding.input, folder);
    }
    if (output.record.missing.empty()) return;
    spdlog::warn("{}: has written a partial result, and lingers for {}", name,
                 output.record.missing_names());
  };
  const Outlets outlets{.deliver = write,
                        .is_checkpoint_due = [&] { return file.is_due(); },
                        .save = [&](const Checkpoint& newer) { file.save(newer); },
                        .on_progress =
                            [&](const Progress& progress) {
                              board.post(progress);
                              line.show(progress);
                            }};
  return take_part(job, std::move(checkpoint), std::move(sockets), outlets,
                   [&](std::optional<MemberRecord> record) {
                     if (record) {
                       write_record(*record, folder);
                       return std::move(*record);
                     }
                     spdlog::warn("{}: has no new result, so its earlier output stands", name);
                     return read_record(folder, name);
                   });
}

Status run_launched_member(const MemberOptions& options) {
  prctl(PR_SET_NAME, "covey");  // Started through /proc/self/exe, it would be listed as "exe".
  const ControlLine line{Descriptor(options.control_line)};
  std::mutex turn;  // Notices come from the network thread.
  const auto tell = [&](Topic topic, std::string_view text) {
    const std::scoped_lock lock(turn);
    return line.send(topic, text);
  };
  try {
    Assignment job = receive_assignment(options, line);
    job.plan.settings.waits.restarts = false;
    Outlets outlets{.deliver = [&](const Finding& finding) {
      const MemberOutput& output = finding.output;
      if (job.is_agent() && job.plan.adjusts_a_scene()) {
        tell(Topic::kScene, format_scene(output.scene));
      } else if (job.is_agent()) {
        tell(Topic::kEstimate,
             format_g2o({.dimension = job.share.graph.dimension}, output.trajectory));
      }
      tell(Topic::kDraftRecord, format_json(signed_by_process(output.record)));
    }};
    if (options.show_progress) {
      outlets.on_progress = [&](const Progress& progress) {
        tell(Topic::kProgress, encode_progress(progress));
      };
    }
    const auto conclude = [&](std::optional<MemberRecord> record) {
      tell(Topic::kRecord, format_json(record.value()));
      return std::move(*record);
    };
    return take_part(
               job, {},
               {.listen_fd = options.listener,
                .on_notice = [&](const std::string& notice) { tell(Topic::kNotice, notice); }},
               outlets, conclude)
        .outcome.status;
  } catch (const std::exception& error) {
    if (!tell(Topic::kFailure, error.what())) throw;
    return Status::kFailed;
  }
}

}  // namespace covey
