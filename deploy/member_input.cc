#include "deploy/member_input.h"

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "common/base/errors.h"
#include "common/io/g2o.h"
#include "common/scene_io/formats.h"
#include "deploy/dataset.h"
#include "deploy/keys.h"
#include "deploy/loopback.h"
#include "deploy/scene_dataset.h"
#include "deploy/team_file.h"

namespace covey {

Assignment read_assignment(const MemberOptions& options) {
  if (options.team_file.empty()) throw InputError("--team is required");
  return {read_team_file(options.team_file), options.name};
}

std::filesystem::path input_path(const MemberOptions& options, const Assignment& job) {
  const AgentPlan& agent = job.plan.agents.at(job.rank);
  if (!options.input.empty()) return options.input;
  if (!agent.input.empty()) return agent.input;
  if (options.feed == Feed::kStream) return "-";
  throw InputError(fmt::format("{} gives {} no input, so --input is required",
                               options.team_file.string(), agent.name));
}

ReadOptions input_options(const MemberOptions& options, const Assignment& job) {
  ReadOptions reading = read_options(job.plan.settings);
  const ReadOptions& flags = options.reading;
  if (flags.skip_bad_lines) reading.skip_bad_lines = true;
  if (flags.default_information) reading.default_information = flags.default_information;
  if (flags.toro_order != ToroOrder::kAuto) reading.toro_order = flags.toro_order;
  return reading;
}

void read_input(const MemberOptions& options, Assignment& job) {
  if (!job.is_agent()) return;
  const std::filesystem::path input = input_path(options, job);
  if (job.plan.adjusts_a_scene()) {
    job.scene = load_scene(input);
    return;
  }
  const ReadOptions reading = input_options(options, job);
  job.share =
      own_share(load_dataset({input}, {}, reading).graph, input.string(), job.plan, job.rank);
  job.share_state = ShareState::kAsRead;
}

net::Credentials read_credentials(const MemberOptions& options, const Assignment& job) {
  const TeamPlan& plan = job.plan;
  if (!plan.has_keys()) {
    if (!options.key_file.empty()) {
      throw InputError(
          fmt::format("--key is given, but {} lists no public keys", options.team_file.string()));
    }
    const net::Address listen = options.listen.value_or(plan.address(job.rank));
    if (is_loopback(listen) || options.insecure) return {};
    throw InputError(fmt::format(
        "listening on {} without keys lets anyone on that network read and forge the team's "
        "messages; list keys in the team file, as covey split does, or add --insecure",
        listen.text()));
  }
  const std::filesystem::path& file =
      options.key_file.empty() ? plan.key_file(job.rank) : options.key_file;
  if (file.empty()) {
    throw InputError(fmt::format("{} gives {} no key file, so --key is required",
                                 options.team_file.string(), job.name()));
  }
  net::Credentials credentials{read_secret_key(file), plan.public_keys()};
  if (public_key_of(credentials.secret_key) != plan.public_key(job.rank)) {
    throw InputError(fmt::format("{} is not the secret key to the public_key that {} lists for {}",
                                 file.string(), options.team_file.string(), job.name()));
  }
  return credentials;
}

Assignment receive_assignment(const MemberOptions& options, const ControlLine& line) {
  using Topic = ControlLine::Topic;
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

}  // namespace covey
