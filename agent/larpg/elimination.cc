#include "agent/larpg/elimination.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>
#include <tuple>
#include <utility>

#include "agent/larpg/selected_inverse.h"

namespace covey::larpg {
namespace {

/// A shared lens can stand in for a move of all the points at once, and a block-diagonal
/// preconditioner would let both make that move in full. This leaves most of it to the points.
constexpr double kLensCaution = 4;

std::vector<int> all_but(const std::vector<int>& places, std::size_t count) {
  std::vector<int> others;
  std::ranges::set_difference(std::views::iota(0, static_cast<int>(count)), places,
                              std::back_inserter(others));
  return others;
}

std::vector<Observation> by_landmark(std::vector<Observation> observations) {
  std::ranges::sort(observations, {}, [](const Observation& seen) {
    return std::tuple(seen.landmark, seen.frame, seen.place);
  });
  return observations;
}

auto node_of(Matrix& nodes, int node) { return nodes.block<6, 1>(6 * Index{node}, 0); }

}  // namespace

template <class Residual>
Elimination<Residual>::Elimination(const Scene& share, SharedPlaces shared,
                                   const LarpgOptions& options)
    : share_(share),
      shared_(std::move(shared)),
      huber_(options.huber),
      private_landmarks_(all_but(shared_.landmarks, share.landmarks.size())),
      private_nodes_(static_cast<int>(share.frames.size())),
      lens_nodes_(number_lenses(options.refine_intrinsics)),
      observations_(by_landmark(usable_observations(share))),
      jacobians_(list_touches()),
      residuals_(observations_.size()),
      by_landmark_(observations_.size()),
      pattern_(find_pattern()),
      cholesky_(pattern_, fill_reducing_ordering(pattern_, private_nodes_, private_nodes_), 6),
      inverses_(share.landmarks.size()) {}

template <class Residual>
std::vector<int> Elimination<Residual>::number_lenses(bool refine) {
  if (!refine) return {};
  std::vector<int> nodes(share_.lenses.size());
  for (const int lens : all_but(shared_.lenses, nodes.size())) nodes[lens] = private_nodes_++;
  int node = private_nodes_;
  for (const int lens : shared_.lenses) nodes[lens] = node++;
  return nodes;
}

template <class Residual>
auto Elimination<Residual>::list_touches() -> std::vector<NodeJacobian> {
  std::vector<NodeJacobian> jacobians;
  jacobians.reserve(observations_.size() * (lens_nodes_.empty() ? 1 : 2));
  lens_jacobians_.resize(shared_.lenses.size());
  const auto zero = decltype(NodeJacobian::derivative)::Zero();
  int next = 0;
  for (int landmark = 0; landmark <= std::ssize(share_.landmarks); ++landmark) {
    first_observation_.push_back(next);
    first_jacobian_.push_back(static_cast<int>(jacobians.size()));
    for (; next < std::ssize(observations_) && observations_[next].landmark == landmark; ++next) {
      const int frame = observations_[next].frame;
      jacobians.push_back({frame, next, zero});
      if (lens_nodes_.empty()) continue;
      const int node = lens_nodes_[share_.frames[frame].lens];
      (node < private_nodes_ ? jacobians : lens_jacobians_[node - private_nodes_])
          .push_back({node, next, zero});
    }
  }
  return jacobians;
}

/// Two nodes have a block if they see one landmark, even a shared one: the inverse is wanted there.
template <class Residual>
BlockPattern Elimination<Residual>::find_pattern() const {
  std::vector<std::vector<int>> seen(private_nodes_);
  for (const NodeJacobian& jacobian : jacobians_) {
    seen[jacobian.node].push_back(observations_[jacobian.observation].landmark);
  }
  BlockPattern pattern;
  std::vector<int> last_column(private_nodes_, -1);
  for (int column = 0; column < private_nodes_; ++column) {
    std::vector<int> rows{column};
    for (const int landmark : seen[column]) {
      for (const NodeJacobian& jacobian : touches_of(landmark)) {
        if (jacobian.node > column && std::exchange(last_column[jacobian.node], column) != column) {
          rows.push_back(jacobian.node);
        }
      }
    }
    pattern.add_column(rows);
  }
  return pattern;
}

template <class Residual>
auto Elimination<Residual>::touches_of(int landmark) const -> std::span<const NodeJacobian> {
  return {jacobians_.data() + first_jacobian_[landmark],
          jacobians_.data() + first_jacobian_[landmark + 1]};
}

template <class Residual>
auto Elimination<Residual>::curvature_of(int landmark) const -> Square<kSize> {
  Square<kSize> sum = Square<kSize>::Zero();
  for (int k = first_observation_[landmark]; k < first_observation_[landmark + 1]; ++k) {
    sum += by_landmark_[k].transpose().lazyProduct(by_landmark_[k]);
  }
  return sum;
}

template <class Residual>
auto Elimination<Residual>::gradient_of(int landmark, const std::vector<Rows>& residuals) const
    -> Vector<kSize> {
  Vector<kSize> sum = Vector<kSize>::Zero();
  for (int k = first_observation_[landmark]; k < first_observation_[landmark + 1]; ++k) {
    sum += by_landmark_[k].transpose().lazyProduct(residuals[k]);
  }
  return sum;
}

template <class Residual>
void Elimination<Residual>::move(int landmark, const Vector<kSize>& step,
                                 std::vector<Rows>& residuals) const {
  for (int k = first_observation_[landmark]; k < first_observation_[landmark + 1]; ++k) {
    residuals[k] += by_landmark_[k].lazyProduct(step);
  }
}

/// Sets `couplings` to the blocks of J'J between the landmark and each node that it touches.
template <class Residual>
void Elimination<Residual>::couple(int landmark, std::vector<Coupling>& couplings) const {
  couplings.clear();
  for (const NodeJacobian& jacobian : touches_of(landmark)) {
    couplings.emplace_back(
        jacobian.derivative.transpose().lazyProduct(by_landmark_[jacobian.observation]));
  }
}

template <class Residual>
double Elimination<Residual>::linearise(const Estimate& at) {
  double sum = 0;
  Residual residual;
  auto jacobian = jacobians_.begin();
  std::vector<std::size_t> filled(lens_jacobians_.size());
  for (std::size_t k = 0; k < observations_.size(); ++k) {
    evaluate(share_, at, observations_[k], residual);
    const auto [cost, weight] = loss(residual.value.squaredNorm(), huber_);
    const double root = std::sqrt(weight);
    sum += cost;
    residuals_[k] = root * residual.value;
    by_landmark_[k] = root * residual.by_landmark;
    (jacobian++)->derivative = root * residual.by_frame;
    if (lens_nodes_.empty()) continue;
    const int shared = lens_nodes_[share_.frames[observations_[k].frame].lens] - private_nodes_;
    NodeJacobian& lens = shared < 0 ? *jacobian++ : lens_jacobians_[shared][filled[shared]++];
    lens.derivative.template leftCols<3>() = root * residual.by_lens;
  }
  return sum;
}

template <class Residual>
bool Elimination<Residual>::factorise(double damping) {
  BlockMatrix matrix(pattern_, 6);
  for (std::size_t k = 0; k < jacobians_.size(); ++k) {
    const NodeJacobian& jacobian = jacobians_[k];
    matrix.block<6>(0, jacobian.node) +=
        jacobian.derivative.transpose().lazyProduct(jacobian.derivative);
    if (k == 0 || jacobians_[k - 1].observation != jacobian.observation) continue;
    const NodeJacobian& frame = jacobians_[k - 1];
    matrix.block<6>(pattern_.find(jacobian.node, frame.node), frame.node) +=
        jacobian.derivative.transpose().lazyProduct(frame.derivative);
  }
  for (int node = 0; node < private_nodes_; ++node) {
    auto diagonal = matrix.block<6>(0, node);
    diagonal.diagonal() += damping_of<6>(diagonal.diagonal(), damping);
  }
  std::vector<Coupling> couplings;
  for (const int landmark : private_landmarks_) {
    const Square<kSize> whiten = Metric<kSize>(curvature_of(landmark), damping).whiten;
    inverses_[landmark] = whiten.transpose() * whiten;
    eliminate(landmark, couplings, matrix);
  }
  return cholesky_.factorise(matrix);
}

template <class Residual>
void Elimination<Residual>::eliminate(int landmark, std::vector<Coupling>& couplings,
                                      BlockMatrix& matrix) const {
  const std::span<const NodeJacobian> jacobians = touches_of(landmark);
  couple(landmark, couplings);
  for (std::size_t a = 0; a < jacobians.size(); ++a) {
    const int column = jacobians[a].node;
    const Eigen::Matrix<double, kSize, 6> right =
        inverses_[landmark].lazyProduct(couplings[a].transpose());
    for (std::size_t b = 0; b < jacobians.size(); ++b) {
      if (jacobians[b].node < column) continue;
      matrix.block<6>(pattern_.find(jacobians[b].node, column), column) -=
          couplings[b].lazyProduct(right);
    }
  }
}

/// Returns the private step -inv(A) Jx' r for any residuals r, and replaces r by what remains of it
/// after that step.
template <class Residual>
auto Elimination<Residual>::minimise(std::vector<Rows>& residuals) const -> Motion {
  Motion motion{Matrix::Zero(6 * Index{private_nodes_}, 1)};
  std::vector<Rows> projected = residuals;
  for (const int landmark : private_landmarks_) {
    move(landmark, -inverses_[landmark] * gradient_of(landmark, residuals), projected);
  }
  for (const NodeJacobian& jacobian : jacobians_) {
    node_of(motion.nodes, jacobian.node) -=
        jacobian.derivative.transpose().lazyProduct(projected[jacobian.observation]);
  }
  cholesky_.solve(motion.nodes);
  for (const NodeJacobian& jacobian : jacobians_) {
    residuals[jacobian.observation] +=
        jacobian.derivative.lazyProduct(node_of(motion.nodes, jacobian.node));
  }
  for (const int landmark : private_landmarks_) {
    motion.landmarks.emplace_back(-inverses_[landmark] * gradient_of(landmark, residuals));
    move(landmark, motion.landmarks.back(), residuals);
  }
  return motion;
}

template <class Residual>
void Elimination<Residual>::add_landmark_blocks(const std::vector<Rows>& residuals,
                                                Blocks<kSize>& blocks) const {
  if (shared_.landmarks.empty()) return;
  const SelectedInverse inverse(cholesky_.interior());
  std::vector<Coupling> couplings;
  for (const int landmark : shared_.landmarks) {
    const std::span<const NodeJacobian> jacobians = touches_of(landmark);
    couple(landmark, couplings);
    Square<kSize> half = curvature_of(landmark) / 2;
    for (std::size_t a = 0; a < jacobians.size(); ++a) {
      Coupling sum =
          inverse.block(jacobians[a].node, jacobians[a].node).lazyProduct(couplings[a]) / 2;
      for (std::size_t b = 0; b < a; ++b) {
        sum += inverse.block(jacobians[a].node, jacobians[b].node).lazyProduct(couplings[b]);
      }
      half -= couplings[a].transpose().lazyProduct(sum);
    }
    blocks.push_back({half + half.transpose(), gradient_of(landmark, residuals)});
  }
}

/// Column c of the curvature is the reduced gradient that the residuals Jy e_c would have.
template <class Residual>
auto Elimination<Residual>::lens_block(const std::vector<NodeJacobian>& jacobians,
                                       const std::vector<Rows>& residuals) const -> Block<kSize> {
  const auto gradient = [&](const std::vector<Rows>& left) {
    Vector<6> sum = Vector<6>::Zero();
    for (const NodeJacobian& jacobian : jacobians) {
      sum += jacobian.derivative.transpose().lazyProduct(left[jacobian.observation]);
    }
    return Vector<kSize>(sum.head<kSize>());
  };
  Block<kSize> block{.gradient = gradient(residuals)};
  for (int column = 0; column < parameter_count(LensModel::kRadial); ++column) {
    std::vector<Rows> response(residuals.size(), Rows::Zero());
    for (const NodeJacobian& jacobian : jacobians)
      response[jacobian.observation] = jacobian.derivative.col(column);
    minimise(response);
    block.curvature.col(column) = kLensCaution * gradient(response);
  }
  return block;
}

template <class Residual>
auto Elimination<Residual>::reduce(double damping) -> std::optional<Reduced> {
  if (!factorise(damping)) return std::nullopt;
  std::vector<Rows> left = residuals_;
  minimise(left);
  Reduced reduced;
  for (std::size_t k = 0; k < left.size(); ++k) {
    reduced.private_energy += residuals_[k].dot(residuals_[k] - left[k]);
  }
  reduced.blocks.reserve(shared_.size());
  add_landmark_blocks(left, reduced.blocks);
  for (const std::vector<NodeJacobian>& jacobians : lens_jacobians_) {
    reduced.blocks.push_back(lens_block(jacobians, left));
  }
  const auto is_finite = [](const Block<kSize>& block) {
    return std::isfinite(block.curvature.sum() + block.gradient.sum());
  };
  if (!std::ranges::all_of(reduced.blocks, is_finite)) return std::nullopt;
  return reduced;
}

template <class Residual>
double Elimination<Residual>::step(Estimate& estimate, std::span<const Vector<kSize>> shared_steps,
                                   double focal_length) const {
  std::vector<Rows> residuals = residuals_;
  auto next = shared_steps.begin();
  for (const int landmark : shared_.landmarks) {
    move(landmark, *next, residuals);
    estimate.landmarks[landmark] = moved(estimate.landmarks[landmark], *next++);
  }
  for (std::size_t k = 0; k < shared_.lenses.size(); ++k) {
    const Vector3 shift = (next++)->template head<3>();
    for (const NodeJacobian& jacobian : lens_jacobians_[k]) {
      residuals[jacobian.observation] +=
          jacobian.derivative.template leftCols<3>().lazyProduct(shift);
    }
    estimate.lenses[shared_.lenses[k]] = moved(estimate.lenses[shared_.lenses[k]], shift);
  }

  Motion motion = minimise(residuals);
  for (int frame = 0; frame < std::ssize(estimate.frames); ++frame) {
    estimate.frames[frame] = moved(estimate.frames[frame], Twist(node_of(motion.nodes, frame)));
  }
  for (std::size_t lens = 0; lens < lens_nodes_.size(); ++lens) {
    if (lens_nodes_[lens] >= private_nodes_) continue;
    const Twist shift = node_of(motion.nodes, lens_nodes_[lens]);
    estimate.lenses[lens] = moved(estimate.lenses[lens], shift.head<3>());
  }
  for (std::size_t k = 0; k < private_landmarks_.size(); ++k) {
    const int landmark = private_landmarks_[k];
    Vector<kSize>& shift = motion.landmarks[k];
    shift *= safe_fraction<kSize>(shift, curvature_of(landmark), focal_length);
    estimate.landmarks[landmark] = moved(estimate.landmarks[landmark], shift);
  }
  double change = 0;
  for (std::size_t k = 0; k < residuals.size(); ++k) {
    change += (residuals[k] - residuals_[k]).dot(residuals[k] + residuals_[k]) / 2;
  }
  return change;
}

template class Elimination<CameraResidual>;
template class Elimination<ScanResidual>;
template class Elimination<ObjectResidual>;

}  // namespace covey::larpg
