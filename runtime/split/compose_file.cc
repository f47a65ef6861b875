#include "runtime/split/compose_file.h"

#include <fmt/format.h>

#include <filesystem>

#include "runtime/split/container_plan.h"

// Names and images have no character that means anything to YAML or Compose between double quotes.
// The quotes keep a name such as `no` or `1` text.

namespace covey {
namespace {

constexpr std::string_view kHead =
    R"(# `docker compose up` runs this team, one container for each member, and merges into result/.
# The members read their settings from containers.toml.

x-container: &container
  image: "{}"
  # Each starts as root to reach your files, and gives that up before it runs covey.
  user: "0:0"
  cap_drop: [ALL]
  cap_add: [CHOWN, DAC_OVERRIDE, SETGID, SETUID]
  security_opt: ["no-new-privileges:true"]
  read_only: true
  tmpfs: [/tmp]

x-member: &member
  <<: *container
  entrypoint: [covey-member, --zero-if-final, /team]
  restart: on-failure:5

networks:
  default: {{internal: true}}

services:
)";

constexpr std::string_view kMemberService = R"(  "{host}":
    <<: *member
    command: [{arguments}]
    volumes:
      - "{host}-work:/work"
{files}
)";

constexpr std::string_view kMerge = R"(  merge:
    <<: *container
    entrypoint: [covey-merge]
    network_mode: none
    depends_on:
{members}    volumes:
      - "./result:/result"
      - "./{owned}:/owner:ro"
{mounts}
# Each member's checkpoint and output, until `docker compose down --volumes`.
volumes:
{volumes})";

/// Uses Compose's long syntax: with the short one, Docker makes a folder in place of a missing
/// file.
std::string mount(const std::filesystem::path& file) {
  if (file.empty()) return "";
  return fmt::format(
      "      - {{type: bind, source: \"./{0}\", target: \"/team/{0}\", read_only: true}}\n",
      file.string());
}

std::string format_member(const TeamPlan& plan, MemberId id) {
  const std::string input = id < plan.agents.size() ? mount(plan.agents[id].input) : "";
  return fmt::format(
      kMemberService, fmt::arg("host", plan.address(id).host),
      fmt::arg("arguments", member_arguments(plan, id)),
      fmt::arg("files", mount(kContainersFileName) + input + mount(plan.key_file(id))));
}

std::string format_merge(const TeamPlan& plan) {
  std::string members;
  std::string mounts;
  std::string volumes;
  for (MemberId id = 0; id < plan.members(); ++id) {
    const std::string& host = plan.address(id).host;
    members += fmt::format("      - \"{}\"\n", host);
    mounts += fmt::format("      - \"{0}-work:/members/{0}:ro\"\n", host);
    volumes += fmt::format("  \"{}-work\": {{}}\n", host);
  }
  return fmt::format(kMerge, fmt::arg("members", members), fmt::arg("owned", kContainersFileName),
                     fmt::arg("mounts", mounts), fmt::arg("volumes", volumes));
}

}  // namespace

std::string format_compose_file(const TeamPlan& plan, std::string_view image) {
  std::string text = fmt::format(kHead, image);
  for (MemberId id = 0; id < plan.members(); ++id) text += format_member(plan, id);
  return text + format_merge(plan);
}

}  // namespace covey
