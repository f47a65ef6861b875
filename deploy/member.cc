#include "deploy/member.h"

#include <fmt/core.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <stdexcept>
#include <utility>

#include "common/base/errors.h"
#include "common/io/g2o.h"
#include "common/net/socket_transport.h"
#include "common/report/json.h"
#include "common/report/output.h"
#include "common/scene_io/formats.h"
#include "deploy/control_line.h"
#include "deploy/dataset.h"
#include "deploy/loopback.h"
#include "deploy/roles.h"
#include "deploy/scene_dataset.h"
#include "deploy/signals.h"
#include "deploy/team_file.h"

namespace covey {
namespace {

using Topic = ControlLine::Topic;

/// All that a member needs to begin.
struct Assignment {
  TeamPlan plan;
  Rank rank = 0;
  /// Empty for the server.
  Share share;
  /// Whether the share is known to agree with the other agents'.
  ShareState share_state = ShareState::kAgreed;
  /// In bundle adjustment, in place of the share.
  Scene scene;

  Assignment(TeamPlan team, const std::optional<std::string>& name)
      : plan(std::move(team)), rank(name ? plan.agent_rank(*name) : plan.server_rank()) {}

  bool is_agent() const { return rank < plan.agents.size(); }
};

std::uint64_t peak_memory_bytes() {
  constexpr std::uint64_t kKibibyte = 1024;
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") continue;
  std::uint64_t kibibytes = 0;
  status >> kibibytes;
  return kibibytes * kKibibyte;
}

net::SocketOptions socket_options(const Assignment& job, const MemberOptions& options,
                                  StopSource& stop) {
  net::SocketOptions socket{.rank = job.rank,
                            .listen = options.listen ? options.listen->text() : "",
                            .listen_fd = options.listener,
                            .conditions = job.plan.settings.network,
                            .seed = job.plan.settings.solve.seed,
                            .team_id = job.plan.id};
  for (Rank rank = 0; rank < job.plan.members(); ++rank) {
    socket.addresses.push_back(job.plan.address(rank).text());
  }
  socket.on_signal = [&stop](int signal) {
    stop.request(signal == SIGINT ? "It was interrupted (SIGINT)."
                                  : "It was asked to end (SIGTERM).");
  };
  return socket;
}

/// How long to stay for the last messages to be acknowledged.
net::Seconds parting_patience(const net::Conditions& network, const StopSource& stop) {
  constexpr net::Seconds kInAHurry{0.1};
  constexpr net::Seconds kWhenStopping{3};
  constexpr net::Seconds kUsually{30};
  constexpr int kCrossings = 40;
  // Even in a hurry, what the emulator still holds should get out.
  constexpr net::Seconds kLongestHeld{1};
  if (stop.overdue()) return kInAHurry + std::min(network.delay + network.jitter, kLongestHeld);
  return stop.reason() ? kWhenStopping : kUsually + kCrossings * (network.delay + network.jitter);
}

MemberOutput play(Assignment& job, net::Transport& transport, StopSource& stop,
                  const ProgressHandler& on_progress) {
  if (!job.is_agent()) return play_hub(job.plan, transport, stop);
  if (job.plan.adjusts_a_scene()) {
    return play_agent(job.plan, job.rank, job.scene, transport, stop, on_progress);
  }
  return play_agent(job.plan, job.share, job.share_state, transport, stop, on_progress);
}

/// Joins the team, plays the part, and leaves. `deliver` gets the output while signals are still
/// being caught.
template <class Deliver>
MemberRecord take_part(Assignment& job, const MemberOptions& options,
                       const ProgressHandler& on_progress, Deliver deliver) {
  block_stop_signals();
  StopSource stop;
  net::SocketTransport transport(socket_options(job, options, stop));
  MemberOutput output = play(job, transport, stop, on_progress);
  transport.close(parting_patience(job.plan.settings.network, stop));
  throw_if_failed(output.record);
  output.record.traffic = transport.traffic();
  output.record.pid = getpid();
  output.record.peak_memory_bytes = peak_memory_bytes();
  deliver(output);
  return std::move(output.record);
}

ReadOptions with_flags(ReadOptions options, const ReadOptions& flags) {
  if (flags.skip_bad_lines) options.skip_bad_lines = true;
  if (flags.default_information) options.default_information = flags.default_information;
  if (flags.toro_order != ToroOrder::kAuto) options.toro_order = flags.toro_order;
  return options;
}

Assignment read_assignment(const MemberOptions& options) {
  if (options.team_file.empty()) throw InputError("--team is required");
  Assignment job(read_team_file(options.team_file), options.name);
  const net::Address listen = options.listen.value_or(job.plan.address(job.rank));
  if (!is_loopback(listen) && !options.insecure) {
    throw InputError(fmt::format(
        "listening on {} lets anyone on that network read and forge the team's messages; add "
        "--insecure if you trust it",
        listen.text()));
  }
  if (!job.is_agent()) return job;
  const AgentPlan& agent = job.plan.agents[job.rank];
  const std::filesystem::path& input = options.input.empty() ? agent.input : options.input;
  if (input.empty()) {
    throw InputError(fmt::format("{} gives {} no input, so --input is required",
                                 options.team_file.string(), agent.name));
  }
  if (job.plan.adjusts_a_scene()) {
    job.scene = load_scene(input);
    return job;
  }
  const ReadOptions reading = with_flags(read_options(job.plan.settings), options.reading);
  job.share =
      own_share(load_dataset({input}, {}, reading).graph, input.string(), job.plan, job.rank);
  job.share_state = ShareState::kAsRead;
  return job;
}

Assignment receive_assignment(const MemberOptions& options, const ControlLine& line) {
  const auto receive = [&](Topic topic) {
    std::optional<ControlLine::Note> note = line.receive();
    if (!note || note->topic != topic) throw std::runtime_error("the launcher has gone");
    return std::move(note->text);
  };
  Assignment job(parse_team_file(receive(Topic::kTeamFile), "the team"), options.name);
  constexpr std::string_view kFile = "its share";
  if (job.is_agent() && job.plan.adjusts_a_scene()) {
    job.scene = parse_scene(receive(Topic::kInput), kFile);
  } else if (job.is_agent()) {
    const ReadOptions reading{.use = read_options(job.plan.settings).use, .offers_flags = false};
    job.share =
        own_share(parse_g2o(receive(Topic::kInput), kFile, reading), kFile, job.plan, job.rank);
  }
  return job;
}

}  // namespace

MemberRecord run_member(const MemberOptions& options, const std::filesystem::path& folder) {
  allow_many_descriptors();
  Assignment job = read_assignment(options);
  ProgressLine line(options.show_progress);
  ProgressHandler show;
  if (line.visible()) show = [&](const Progress& progress) { line.show(progress); };
  return take_part(job, options, show, [&](const MemberOutput& output) {
    if (job.plan.adjusts_a_scene()) {
      write_member(output, job.scene, folder);
    } else {
      write_member(output, job.share.graph, folder);
    }
  });
}

Status run_launched_member(const MemberOptions& options) {
  prctl(PR_SET_NAME, "covey");  // Started through /proc/self/exe, it would be listed as "exe".
  const ControlLine line{Descriptor(options.control_line)};
  ProgressHandler tell;
  if (options.show_progress) {
    tell = [&](const Progress& progress) {
      line.send(Topic::kProgress, encode_progress(progress));
    };
  }
  try {
    Assignment job = receive_assignment(options, line);
    const auto deliver = [&](const MemberOutput& output) {
      if (job.is_agent() && job.plan.adjusts_a_scene()) {
        line.send(Topic::kScene, format_scene(output.scene));
      } else if (job.is_agent()) {
        line.send(Topic::kEstimate,
                  format_g2o({.dimension = job.share.graph.dimension}, output.trajectory));
      }
      line.send(Topic::kRecord, format_json(output.record));
    };
    return take_part(job, options, tell, deliver).outcome.status;
  } catch (const std::exception& error) {
    if (!line.send(Topic::kFailure, error.what())) throw;
    return Status::kFailed;
  }
}

}  // namespace covey
