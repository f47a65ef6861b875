#include "runtime/problem/problem.h"

#include <stdexcept>

#include "common/scene_io/files.h"
#include "runtime/problem/graph_problem.h"
#include "runtime/problem/scene_problem.h"

namespace covey {

const Problem& problem_of(ProblemKind kind) {
  switch (kind) {
    case ProblemKind::kGraph:
      return graph_problem();
    case ProblemKind::kBundle:
      return scene_problem();
  }
  throw std::logic_error("there is no such kind of problem");
}

ProblemKind problem_solved_by(std::string_view solver) {
  return solver == scene_problem().traits().fixed_solver ? ProblemKind::kBundle
                                                         : ProblemKind::kGraph;
}

ProblemKind detect_problem(const std::filesystem::path& input) {
  return looks_like_scene(input) ? ProblemKind::kBundle : ProblemKind::kGraph;
}

}  // namespace covey
