#include <gmock/gmock.h>

#include <set>
#include <string>
#include <vector>

#include "agent/methods.h"

namespace covey {
namespace {

std::vector<Method> all_methods() {
  return methods_where([](const MethodTraits&) { return true; });
}

// Agents compare a digest of the number, so members of two releases need the same order.
TEST(MethodTable, KeepsTheReleasedMethodsInTheirOrder) {
  const std::vector<std::string> released = {"newton",      "rbcd",  "rbcd++",    "asapp",
                                             "two-stage",   "rs-ps", "laplacian", "rs",
                                             "primal-dual", "cycle"};
  for (std::size_t number = 0; number < released.size(); ++number)
    EXPECT_EQ(method_name(static_cast<Method>(number)), released[number]);
}

TEST(MethodTable, HasOnlyCompleteAndConsistentRows) {
  std::set<std::string> names;
  for (const Method method : all_methods()) {
    const MethodTraits& row = traits_of(method);
    SCOPED_TRACE(row.name);
    EXPECT_TRUE(names.emplace(row.name).second);
    EXPECT_NE(row.make_search, nullptr);
    EXPECT_EQ(row.takes(MethodOption::kRank), row.is_peer_to_peer);
    // A run with no hub cannot borrow Newton's method, for GNC or for its first translations.
    EXPECT_TRUE(!row.is_peer_to_peer ||
                (row.gnc_solver != GncSolver::kNewton && row.needs_initial_translations));
    EXPECT_NO_THROW(check_options({.method = method}));
  }
  EXPECT_EQ(names.size(), pose_methods().size() + rotation_methods().size());
}

}  // namespace
}  // namespace covey
