#include "agent/rbcd/block.h"

#include <cmath>
#include <utility>

#include "agent/peer/exchange.h"
#include "agent/relaxation/quadratic.h"

namespace covey {
namespace {

/// The first trust-region radius, in preconditioned gradients, and how it falls when the model
/// misleads.
constexpr double kFirstRadius = 16;
constexpr double kRadiusShrink = 0.25;
constexpr int kMaxRadii = 12;
constexpr double kMinAgreement = 0.25;

/// The inner iteration ends when the residual has fallen by this factor.
constexpr double kInnerTolerance = 0.1;
constexpr int kMaxInnerSteps = 20;

/// Returns Q with the private anchors held: with no neighbour to hold it, a piece that fits exactly
/// could turn at no cost.
BlockMatrix held_cost_matrix(const AgentContext& agent) {
  BlockMatrix matrix = cost_matrix(agent);
  for (const int anchor : agent.anchors) {
    if (anchor < agent.graph.interior) matrix.block(0, anchor).diagonal() *= 2;
  }
  return matrix;
}

struct ModelStep {
  Matrix step;
  double decrease = 0;
};

/// Steihaug and Toint's method. Lengths are in the preconditioner's norm, in which the
/// preconditioned gradient has length 1; their squares and products follow by recurrence.
ModelStep truncated_cg(const LocalGraph& graph, const Block& block, const Lifted& x,
                       const Linearisation& here, double radius) {
  ModelStep model{Matrix::Zero(x.rows(), x.cols())};
  Matrix residual = -here.gradient;
  Matrix direction = block.precondition(x, residual);
  double energy = own_dot(graph, residual, direction);
  const double first_energy = energy;
  const double radius_square = radius * radius * energy;
  double step_square = 0;
  double step_along = 0;
  double direction_square = energy;

  for (int k = 0; k < kMaxInnerSteps && energy > kInnerTolerance * kInnerTolerance * first_energy;
       ++k) {
    Matrix bent = 2 * multiply_dual(graph, here.lambda, direction);
    project_to_tangent(graph, x, bent);
    const double curvature = own_dot(graph, direction, bent);
    const double room = step_along * step_along + direction_square * (radius_square - step_square);
    const double to_boundary = (std::sqrt(room) - step_along) / direction_square;
    const bool inside = curvature * to_boundary > energy;
    const double length = inside ? energy / curvature : to_boundary;
    model.step += length * direction;
    model.decrease += length * (energy - length * curvature / 2);
    if (!inside) break;

    residual -= length * bent;
    const Matrix preconditioned = block.precondition(x, residual);
    const double last_energy = std::exchange(energy, own_dot(graph, residual, preconditioned));
    const double beta = energy / last_energy;
    direction = preconditioned + beta * direction;
    step_square += length * (2 * step_along + length * direction_square);
    step_along = beta * (step_along + length * direction_square);
    direction_square = energy + beta * beta * direction_square;
  }
  return model;
}

}  // namespace

Block::Block(const AgentContext& agent)
    : graph_(agent.graph), factor_(held_cost_matrix(agent), graph_.own) {}

Matrix Block::precondition(const Lifted& x, Matrix v) const {
  factor_.solve(v);
  project_to_tangent(graph_, x, v);
  v /= 2;
  return v;
}

Matrix Block::update(Lifted& x) const {
  const Linearisation here(graph_, x);
  double radius = kFirstRadius;
  for (int attempt = 0; attempt < kMaxRadii; ++attempt, radius *= kRadiusShrink) {
    ModelStep model = truncated_cg(graph_, *this, x, here, radius);
    if (model.decrease <= kFinestTolerance * here.touched) break;
    round_public_rows(graph_, pose_rows(graph_), model.step);
    Lifted moved = x + model.step;
    project_to_manifold(graph_, moved, 0, graph_.own);
    if (here.touched - multiply(graph_, moved).touched > kMinAgreement * model.decrease) {
      x = std::move(moved);
      return std::move(model.step);
    }
  }
  return Matrix::Zero(x.rows(), x.cols());
}

}  // namespace covey
