#include "runtime/split/container_plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "common/base/errors.h"
#include "runtime/config/hosts.h"

namespace covey {
namespace {

constexpr std::string_view kStandIn = "member-";

bool suits_a_container(std::string_view name) {
  // Kubernetes allows 63 characters, of which it takes some for suffixes.
  constexpr std::size_t kLongest = 40;
  const auto allowed = [](unsigned char c) {
    return std::islower(c) != 0 || std::isdigit(c) != 0 || c == '-';
  };
  const bool taken = name == "merge" || name == "localhost" || name.starts_with("ip6-") ||
                     name.starts_with(kStandIn);
  return !taken && name.size() <= kLongest && std::ranges::all_of(name, allowed) &&
         std::islower(name.front()) != 0 && name.back() != '-';
}

}  // namespace

void check_image_name(std::string_view image) {
  const auto allowed = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("._-/:@").find(c) != std::string_view::npos;
  };
  if (!image.empty() && std::ranges::all_of(image, allowed)) return;
  throw InputError(
      fmt::format("--image is '{}', but must be an image's name, such as covey:0.1", image));
}

TeamPlan in_containers(TeamPlan plan) {
  const Roster roster = plan.roster();
  for (MemberId id = 0; id < plan.members(); ++id) {
    const std::string name = roster.name(id);
    plan.address(id) = {suits_a_container(name) ? name : fmt::format("{}{}", kStandIn, id),
                        kDefaultPort};
  }
  return plan;
}

std::string member_arguments(const TeamPlan& plan, MemberId id) {
  return fmt::format(R"("{}"{})", plan.roster().name(id), plan.has_keys() ? "" : ", --insecure");
}

}  // namespace covey
