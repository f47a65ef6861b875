#include "runtime/member/member_input.h"

#include <fmt/format.h>

#include "common/base/errors.h"
#include "common/net/loopback.h"
#include "runtime/config/keys.h"
#include "runtime/config/team_file.h"

namespace covey {

Assignment read_assignment(const MemberOptions& options) {
  if (options.team_file.empty()) throw InputError("--team is required");
  Assignment job(read_team_file(options.team_file), options.name);
  apply_settings(options.own_settings, job.plan.settings);
  return job;
}

std::filesystem::path input_path(const MemberOptions& options, const Assignment& job) {
  const AgentPlan& agent = job.plan.agents.at(job.member_id);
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

net::Credentials read_credentials(const MemberOptions& options, const Assignment& job) {
  const TeamPlan& plan = job.plan;
  if (!plan.has_keys()) {
    if (!options.key_file.empty()) {
      throw InputError(
          fmt::format("--key is given, but {} lists no public keys", options.team_file.string()));
    }
    const net::Address listen = options.listen.value_or(plan.address(job.member_id));
    if (is_loopback(listen) || options.insecure) return {};
    throw InputError(fmt::format(
        "listening on {} without keys lets anyone on that network read and forge the team's "
        "messages; list keys in the team file, as covey split does, or add --insecure",
        listen.text()));
  }
  const std::filesystem::path& file =
      options.key_file.empty() ? plan.key_file(job.member_id) : options.key_file;
  if (file.empty()) {
    throw InputError(fmt::format("{} gives {} no key file, so --key is required",
                                 options.team_file.string(), job.name()));
  }
  net::Credentials credentials{read_secret_key(file), plan.public_keys()};
  if (public_key_of(credentials.secret_key) != plan.public_key(job.member_id)) {
    throw InputError(fmt::format("{} is not the secret key to the public_key that {} lists for {}",
                                 file.string(), options.team_file.string(), job.name()));
  }
  return credentials;
}

}  // namespace covey
