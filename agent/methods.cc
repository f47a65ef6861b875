#include "agent/methods.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include "agent/asapp/asapp.h"
#include "agent/newton/newton.h"
#include "agent/newton/then_newton.h"
#include "agent/rbcd/rbcd.h"
#include "agent/rotations/cycle.h"
#include "agent/rotations/primal_dual.h"
#include "agent/rotations/rs_ps.h"
#include "agent/rotations/two_stage.h"

namespace covey {
namespace {

using SearchPointer = std::unique_ptr<LocalSearch>;

// How each search is built.

SearchPointer make_newton(const AgentContext& agent, const SolveOptions& options,
                          TranslationSolver& translations) {
  return std::make_unique<Newton>(agent, translations, Sparsifier{options.epsilon, options.seed});
}

template <Acceleration acceleration>
SearchPointer make_rbcd(const AgentContext& agent, const SolveOptions& options,
                        TranslationSolver& /*translations*/) {
  return std::make_unique<Rbcd>(agent, options, acceleration);
}

SearchPointer make_asapp(const AgentContext& agent, const SolveOptions& options,
                         TranslationSolver& /*translations*/) {
  return std::make_unique<Asapp>(agent, options);
}

SearchPointer make_two_stage(const AgentContext& agent, const SolveOptions& options,
                             TranslationSolver& /*translations*/) {
  return std::make_unique<TwoStage>(agent, Sparsifier{options.epsilon, options.seed});
}

SearchPointer make_rs_ps(const AgentContext& agent, const SolveOptions& options,
                         TranslationSolver& translations) {
  return std::make_unique<ThenNewton>(std::make_unique<RsPs>(agent, translations),
                                      make_newton(agent, options, translations));
}

SearchPointer make_primal_dual(const AgentContext& agent, const SolveOptions& options,
                               TranslationSolver& translations) {
  const Newton fallback(agent, translations, {options.epsilon, options.seed});
  return std::make_unique<ThenNewton>(std::make_unique<PrimalDual>(agent, fallback),
                                      make_newton(agent, options, translations));
}

SearchPointer make_cycle(const AgentContext& agent, const SolveOptions& options,
                         TranslationSolver& translations) {
  return std::make_unique<ThenNewton>(std::make_unique<CycleFormula>(agent),
                                      make_newton(agent, options, translations));
}

/// The table. The switch has no default, so a Method without a row does not compile. Returns
/// nullopt for a number past the last method.
std::optional<MethodTraits> row_of(Method method) {
  using enum MethodOption;
  switch (method) {
    case Method::kNewton:
      return MethodTraits{.name = "newton",
                          .make_search = make_newton,
                          .options = {kEpsilon},
                          .needs_initial_translations = true,
                          .init = Init::kTwoStage};
    case Method::kRbcd:
      return MethodTraits{.name = "rbcd",
                          .make_search = make_rbcd<Acceleration::kNone>,
                          .options = {kRank, kSelection, kColouring},
                          .is_peer_to_peer = true,
                          .needs_initial_translations = true,
                          .init = Init::kChordal,
                          .certify = Certify::kPower,
                          .max_iterations = 50'000,
                          .gnc_solver = GncSolver::kItself,
                          .gnc_iterations = 30};
    case Method::kAcceleratedRbcd:
      return MethodTraits{.name = "rbcd++",
                          .make_search = make_rbcd<Acceleration::kNesterov>,
                          .options = {kRank, kSelection, kColouring, kRestart},
                          .is_peer_to_peer = true,
                          .needs_initial_translations = true,
                          .init = Init::kChordal,
                          .certify = Certify::kPower,
                          .max_iterations = 50'000,
                          .gnc_solver = GncSolver::kItself,
                          .gnc_iterations = 30};
    case Method::kAsapp:
      return MethodTraits{.name = "asapp",
                          .make_search = make_asapp,
                          .options = {kRank, kStep, kRate},
                          .is_peer_to_peer = true,
                          .is_asynchronous = true,
                          .needs_initial_translations = true,
                          .init = Init::kChordal,
                          .certify = Certify::kNone,
                          // How often its clock ticks says little about how far it has come.
                          .max_iterations = std::numeric_limits<int>::max(),
                          .gnc_solver = GncSolver::kItself,
                          .gnc_iterations = 30};
    case Method::kTwoStage:
      return MethodTraits{.name = "two-stage",
                          .make_search = make_two_stage,
                          .options = {kEpsilon},
                          .approximate_ending = "Both stages converged",
                          .certify = Certify::kNone,
                          .prefers_server = true,
                          .gnc_solver = GncSolver::kItselfUnlessLandmarks,
                          .gnc_iterations = 12};
    case Method::kRsPs:
      return MethodTraits{.name = "rs-ps", .make_search = make_rs_ps, .init = Init::kChordal};
    case Method::kLaplacian:
      return MethodTraits{.name = "laplacian",
                          .make_search = make_newton,
                          .options = {kEpsilon, kDistance},
                          .rotations_only = true,
                          .prefers_server = true};
    case Method::kRs:
      return MethodTraits{.name = "rs",
                          .make_search = make_rs_ps,
                          .rotations_only = true,
                          .init = Init::kChordal,
                          .prefers_server = true};
    case Method::kPrimalDual:
      return MethodTraits{.name = "primal-dual",
                          .make_search = make_primal_dual,
                          .rotations_only = true,
                          .prefers_server = true};
    case Method::kCycle:
      return MethodTraits{.name = "cycle",
                          .make_search = make_cycle,
                          .options = {kDistance},
                          .rotations_only = true,
                          .is_cycle_formula = true,
                          .init = Init::kTree,
                          .prefers_server = true,
                          .gnc_solver = GncSolver::kUnsupported};
  }
  return std::nullopt;
}

/// Returns all rows, indexed by Method.
const std::vector<MethodTraits>& method_table() {
  static const std::vector<MethodTraits> table = [] {
    std::vector<MethodTraits> rows;
    while (auto row = row_of(static_cast<Method>(rows.size()))) rows.push_back(std::move(*row));
    return rows;
  }();
  return table;
}

}  // namespace

bool MethodTraits::takes(MethodOption option) const {
  return std::ranges::count(options, option) > 0;
}

const MethodTraits& traits_of(Method method) {
  return method_table().at(static_cast<std::size_t>(method));
}

std::string method_name(Method method) { return std::string(traits_of(method).name); }

std::vector<Method> methods_where(const std::function<bool(const MethodTraits&)>& test) {
  std::vector<Method> methods;
  for (std::size_t row = 0; row < method_table().size(); ++row) {
    if (test(method_table()[row])) methods.push_back(static_cast<Method>(row));
  }
  return methods;
}

const std::vector<Method>& pose_methods() {
  static const auto methods = methods_where(std::not_fn(&MethodTraits::rotations_only));
  return methods;
}

const std::vector<Method>& rotation_methods() {
  static const auto methods = methods_where(&MethodTraits::rotations_only);
  return methods;
}

SearchPointer make_search(const AgentContext& agent, const SolveOptions& options,
                          TranslationSolver& translations) {
  return traits_of(options.method).make_search(agent, options, translations);
}

}  // namespace covey
