#include "runtime/split/split.h"

#include <fmt/format.h>

#include <utility>

#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/io/atomic_file.h"
#include "common/net/loopback.h"
#include "runtime/config/hosts.h"
#include "runtime/config/keys.h"
#include "runtime/config/team_file.h"
#include "runtime/split/compose_file.h"
#include "runtime/split/container_plan.h"
#include "runtime/split/kubernetes.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

std::string share_file(const TeamPlan& plan, const AgentPlan& agent) {
  return agent.name + std::string(plan.problem().traits().share_suffix);
}

void give_addresses(TeamPlan& plan, const std::vector<std::string>& hosts) {
  const std::vector<net::Address> addresses = hosts.empty()
                                                  ? net::free_loopback_addresses(plan.members())
                                                  : host_addresses(hosts, plan.roster());
  for (MemberId id = 0; id < plan.members(); ++id) plan.address(id) = addresses[id];
}

void give_keys(TeamPlan& plan, const fs::path& folder) {
  const fs::path keys = "keys";
  fs::create_directories(folder / keys);
  const Roster roster = plan.roster();
  for (MemberId id = 0; id < plan.members(); ++id) {
    const fs::path file = keys / (roster.name(id) + ".key");
    const std::string secret = fs::exists(folder / file) ? read_secret_key(folder / file)
                                                         : create_secret_key(folder / file);
    KeyPlan pair{public_key_of(secret), file};
    for (MemberId other = 0; other < id; ++other) {
      if (plan.public_key(other) != pair.public_key) continue;
      throw InputError(fmt::format("{}: {} has this key too; each member needs its own",
                                   (folder / file).string(), roster.name(other)));
    }
    plan.keys(id) = std::move(pair);
  }
}

std::vector<NamedFile> team_files(std::vector<std::string> shares, const TeamPlan& plan,
                                  std::string_view image) {
  const TeamPlan contained = in_containers(plan);
  std::vector<NamedFile> files = format_kubernetes(contained, shares, image);
  files.push_back({kComposeFileName, format_compose_file(contained, image)});
  files.push_back({kContainersFileName, format_team_file(contained)});
  for (MemberId id = 0; id < shares.size(); ++id) {
    files.push_back({plan.agents[id].input, std::move(shares[id])});
  }
  files.push_back({kTeamFileName, format_team_file(plan)});
  return files;
}

bool would_change(const fs::path& path, const std::string& content) {
  return fs::exists(path) && (fs::file_size(path) != content.size() || read_file(path) != content);
}

/// The copies are hidden, or a reader of the folder would take the old shares for more robots.
void keep_previous(const std::vector<NamedFile>& files, const fs::path& folder) {
  fs::path previous;
  for (int number = 1; previous.empty() || fs::exists(fs::symlink_status(previous)); ++number) {
    previous = folder / fmt::format(".previous-{}", number);
  }
  for (const auto& [name, content] : files) {
    if (!would_change(folder / name, content)) continue;
    fs::create_directories((previous / name).parent_path());
    fs::copy_file(folder / name, previous / name);
  }
  if (!fs::exists(previous)) return;
  log_warning("the files that this split replaces are kept in {}", previous.string());
}

}  // namespace

void check_split_keeps_input(const fs::path& source, const TeamPlan& plan, const fs::path& folder) {
  std::error_code absent;
  for (const AgentPlan& agent : plan.agents) {
    if (!fs::equivalent(source, folder / share_file(plan, agent), absent)) continue;
    throw InputError(fmt::format("{} would be replaced by the share of {}; choose another --out",
                                 source.string(), agent.name));
  }
}

TeamPlan write_split(std::vector<std::string> shares, TeamPlan plan, const SplitOptions& options,
                     const fs::path& folder) {
  give_addresses(plan, options.hosts);
  for (AgentPlan& agent : plan.agents) agent.input = share_file(plan, agent);
  if (!options.insecure) give_keys(plan, folder);

  const std::vector<NamedFile> files = team_files(std::move(shares), plan, options.image);
  StagedFiles staged;
  for (const auto& [name, content] : files) {
    fs::create_directories((folder / name).parent_path());
    staged.add(folder / name, content);
  }
  keep_previous(files, folder);
  staged.commit();
  return plan;
}

}  // namespace covey
