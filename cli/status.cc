#include "cli/status.h"

#include <filesystem>

#include "cli/steps.h"
#include "common/base/errors.h"
#include "common/os/descriptor.h"
#include "runtime/config/keys.h"
#include "runtime/config/team_file.h"
#include "runtime/member/status.h"

namespace covey::cli {
namespace {

/// Returns the key file given by --key, or else the first of the team's that is on this machine.
std::filesystem::path key_to_ask_with(const Request& request, const TeamPlan& plan) {
  if (!request.member.key_file.empty()) return request.member.key_file;
  std::error_code absent;
  for (MemberId id = 0; id < plan.members(); ++id) {
    if (std::filesystem::exists(plan.key_file(id), absent)) return plan.key_file(id);
  }
  throw InputError(
      "this team has keys, and none of their files is here; give any member's with --key");
}

}  // namespace

Exit status(const Request& request) {
  allow_many_descriptors();
  TeamPlan plan = read_team_file(request.member.team_file);
  apply_settings(request.member.own_settings, plan.settings);
  net::Credentials credentials{.public_keys = plan.public_keys()};
  if (plan.has_keys()) credentials.secret_key = read_secret_key(key_to_ask_with(request, plan));
  say(request, team_status(plan, credentials, request.timeout));
  return Exit::kSuccess;
}

}  // namespace covey::cli
