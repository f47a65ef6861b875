#pragma once

// The table of methods. Everything outside a method's own files learns about it from here: its
// name, its defaults, the settings that it takes, and how the rest of the solver must treat it.

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "agent/options.h"

namespace covey {

struct AgentContext;
class LocalSearch;
class TranslationSolver;

/// The fields of SolveOptions that only some methods read. Users cannot set them for the others.
enum class MethodOption : std::uint8_t {
  kColouring,
  kDistance,
  kEpsilon,
  kRank,
  kRate,
  kRestart,
  kSelection,
  kStep,
};

/// Which method does the rough solves between two updates of the GNC weights, under --robust. The
/// chosen method always does the last solve, on the inliers.
enum class GncSolver : std::uint8_t {
  kUnsupported,  ///< The method does not take --robust.
  kNewton,
  kItself,
  kItselfUnlessLandmarks,  ///< With landmarks it is Newton: the method's rotations ignore them.

};

/// One row of the table.
struct MethodTraits {
  /// The value of --method.
  std::string_view name;
  /// Builds the method's search. The arguments must outlive the result.
  std::unique_ptr<LocalSearch> (*make_search)(const AgentContext&, const SolveOptions&,
                                              TranslationSolver&) = nullptr;
  std::vector<MethodOption> options;

  /// Whether it averages rotations and ignores translations, as `covey rotations` does.
  bool rotations_only = false;
  /// Whether its iterations go from neighbour to neighbour, and not through the hub. Such a method
  /// begins at SolveOptions::rank, and needs no hub unless another step does.
  bool is_peer_to_peer = false;
  /// Whether its agents never wait for each other. Its initialisation then has a time budget, and
  /// it must override LocalSearch::run_gnc().
  bool is_asynchronous = false;
  /// Whether it is the closed form for a graph that is one cycle, and so takes no first estimate.
  bool is_cycle_formula = false;
  /// Whether it needs translations in its first estimate, and not only rotations.
  bool needs_initial_translations = false;
  /// Set only for a method that ends near a minimum and not at one: how its report says so.
  std::string_view approximate_ending;

  /// The default of --init.
  Init init = Init::kAuto;
  /// The default of --certify.
  Certify certify = Certify::kCholesky;
  /// The default of --max-iterations.
  int max_iterations = 5000;
  /// Whether the default of --topology is a server.
  bool prefers_server = false;

  GncSolver gnc_solver = GncSolver::kNewton;
  /// As the GNC solver, how many of its iterations one set of weights needs.
  int gnc_iterations = 3;

  bool is_approximate() const { return !approximate_ending.empty(); }
  bool takes_robust() const { return gnc_solver != GncSolver::kUnsupported; }
  bool takes(MethodOption option) const;
};

const MethodTraits& traits_of(Method method);

std::string method_name(Method method);

/// Returns the methods whose traits pass the test, in the order of the enumeration.
std::vector<Method> methods_where(const std::function<bool(const MethodTraits&)>& test);

/// Returns the methods of `covey solve`. The first is the default.
const std::vector<Method>& pose_methods();

/// Returns the methods of `covey rotations`. The first is the default.
const std::vector<Method>& rotation_methods();

/// Builds the search of the method that the options name. The arguments must outlive it.
std::unique_ptr<LocalSearch> make_search(const AgentContext& agent, const SolveOptions& options,
                                         TranslationSolver& translations);

}  // namespace covey
