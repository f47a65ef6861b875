#include "deploy/member.h"

#include <sys/prctl.h>

#include <mutex>
#include <stdexcept>
#include <utility>

#include "common/base/log.h"
#include "common/io/g2o.h"
#include "common/report/json.h"
#include "common/scene_io/formats.h"
#include "deploy/live/readout.h"
#include "deploy/member_input.h"
#include "deploy/resident.h"

namespace covey {

MemberRecord run_member(const MemberOptions& options, const std::filesystem::path& folder) {
  allow_many_descriptors();
  Assignment job = read_assignment(options);
  const std::string name = job.name();
  std::optional<Readout> readout;
  Resident member(
      std::move(job), options, folder,
      {.on_notice = [&](const std::string& text) { logger().warn("{}: {}", name, text); },
       .on_headway =
           [&](const Headway& headway) {
             if (readout) readout->show(headway);
           }});
  if (options.feed == Feed::kStream)
    readout.emplace(member.logbook(), folder / name, options.show_progress);
  return member.run();
}

Status run_launched_member(const MemberOptions& options) {
  using Topic = ControlLine::Topic;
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
      } else if (!output.trajectory.empty()) {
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
    Presence presence(job, {},
                      {.listen_fd = options.listener, .on_notice = [&](const std::string& notice) {
                         tell(Topic::kNotice, notice);
                       }});
    const std::optional<MemberRecord> record = presence.work(outlets, presence.replay_if_asked());
    if (!record) throw std::logic_error("it has no result");
    tell(Topic::kRecord, format_json(*record));
    return record->outcome.status;
  } catch (const std::exception& error) {
    if (!tell(Topic::kFailure, error.what())) throw;
    return Status::kFailed;
  }
}

}  // namespace covey
