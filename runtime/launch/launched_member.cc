#include "runtime/launch/launched_member.h"

#include <sys/prctl.h>

#include <mutex>
#include <stdexcept>
#include <utility>

#include "common/report/json.h"
#include "runtime/config/team_file.h"
#include "runtime/launch/control_line.h"
#include "runtime/member/member_runtime.h"

namespace covey {
namespace {

using Topic = ControlLine::Topic;

/// Nothing needs finding out about loopback: it is clean, which suits ZeroMQ, and it passes UDP,
/// which an emulated network needs if it is to predict a real one.
net::TransportChoice transport_on_loopback(const Settings& settings) {
  if (settings.transport != net::TransportChoice::kAuto) return settings.transport;
  const bool is_emulated = !settings.network.is_ideal() || settings.profile.has_rules();
  return is_emulated ? net::TransportChoice::kUdp : net::TransportChoice::kTcp;
}

Assignment receive_assignment(const MemberOptions& options, const ControlLine& line) {
  const auto receive = [&](Topic topic) {
    std::optional<ControlLine::Message> message = line.receive();
    if (!message || message->topic != topic) throw std::runtime_error("the launcher has gone");
    return std::move(message->text);
  };
  Assignment job(parse_team_file(receive(Topic::kTeamFile), "the team"), options.name);
  if (job.is_agent()) job.plan.problem().parse_share(receive(Topic::kInput), job);
  job.plan.settings.timeouts.restarts = false;  // The launcher never restarts a member.
  job.plan.settings.transport = transport_on_loopback(job.plan.settings);
  return job;
}

}  // namespace

Status run_launched_member(const MemberOptions& options) {
  prctl(PR_SET_NAME, "covey");  // Started through /proc/self/exe, it would be listed as "exe".
  const ControlLine line{Descriptor(options.control_line)};
  std::mutex mutex;  // Notices come from the network thread.
  const auto tell = [&](Topic topic, std::string_view text) {
    const std::scoped_lock lock(mutex);
    return line.send(topic, text);
  };
  try {
    const Assignment job = receive_assignment(options, line);
    MemberCallbacks callbacks;
    callbacks.on_notice = [&](const std::string& notice) { tell(Topic::kNotice, notice); };
    callbacks.on_result = [&](const MemberResult& result) {
      if (job.is_agent() && result.output.record.poses > 0)
        tell(Topic::kEstimate, job.plan.problem().format_estimate(job, result.output));
      tell(Topic::kDraftRecord, format_json(with_process_facts(result.output.record)));
    };
    if (options.show_progress) {
      callbacks.on_progress = [&](const Progress& progress) {
        tell(Topic::kProgress, encode_progress(progress));
      };
    }
    const std::optional<MemberRecord> record =
        MemberRuntime(job, {},
                      {.listen_fd = options.listener, .datagram_fd = options.datagram_socket},
                      callbacks)
            .run();
    if (!record) throw std::logic_error("it has no result");
    tell(Topic::kRecord, format_json(*record));
    return record->outcome.status;
  } catch (const std::exception& error) {
    if (!tell(Topic::kFailure, error.what())) throw;
    return Status::kFailed;
  }
}

}  // namespace covey
