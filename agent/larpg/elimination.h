#pragma once

// One agent's second-order model, with its private variables eliminated (Tian's thesis, section
// 7.3.1). Let r be its weighted residuals, and Jx and Jy their derivatives by its private and its
// shared variables. With A = Jx'Jx + damping and C = Jx'Jy,
//
//   u(v) = -inv(A) Jx'(r + Jy v)    the best private step for the shared step v    (7.8)
//   w    = Jy'(r + Jx u(0))         the reduced gradient                           (7.10)
//   S    = Jy'Jy - C' inv(A) C      of which only the diagonal blocks are needed   (7.11)
//
// The private variables are the frames, and the lenses and landmarks that no other agent has.
// Frames and lenses are the nodes, six coordinates each; a lens uses three. Private landmarks are
// eliminated first, one by one, which leaves a sparse matrix on the private nodes. A shared
// landmark's block of S needs its inverse only between nodes that see that landmark: see
// SelectedInverse.

#include <optional>
#include <span>
#include <vector>

#include "common/larpg/blocks.h"
#include "common/larpg/options.h"
#include "common/linalg/cholesky.h"
#include "common/scene/residuals.h"

namespace covey::larpg {

/// The indices in a share of the landmarks and lenses that other agents have too. The agent's
/// blocks follow this order, landmarks first.
struct SharedPlaces {
  std::vector<int> landmarks;
  std::vector<int> lenses;

  std::size_t size() const { return landmarks.size() + lenses.size(); }
};

/// One agent's Gauss-Newton model of its scene, reduced to the variables that it shares. Each
/// iteration calls linearise(), reduce() and step(), in that order.
template <class Residual>
class Elimination {
 public:
  static constexpr int kSize = Residual::kLandmarkSize;

  struct Reduced {
    Blocks<kSize> blocks;
    /// g' inv(A) g, for the private gradient g.
    double private_energy = 0;
  };

  /// `share` must outlive the object.
  Elimination(const Scene& share, SharedPlaces shared, const LarpgOptions& options);

  /// Evaluates the residuals and their derivatives at `at`, and returns the cost.
  double linearise(const Estimate& at);

  /// Returns the reduced gradient w and the diagonal blocks of S at the last linearise(), or
  /// nullopt if the numbers have overflowed.
  std::optional<Reduced> reduce(double damping);

  /// Moves `estimate`, the one last linearised and reduced, by the shared step v and the private
  /// step u(v). Returns the change in cost that the model predicts, though private points take only
  /// their safe_fraction().
  double step(Estimate& estimate, std::span<const Vector<kSize>> shared_steps,
              double focal_length = 0) const;

 private:
  using Rows = Vector<Residual::kRows>;
  using Coupling = Eigen::Matrix<double, 6, kSize>;

  /// An observation's dependence on one node.
  struct NodeJacobian {
    int node;
    int observation;
    Eigen::Matrix<double, Residual::kRows, 6> derivative;
  };

  struct Motion {
    Matrix nodes;
    std::vector<Vector<kSize>> landmarks;
  };

  std::vector<int> number_lenses(bool refine);
  std::vector<NodeJacobian> list_touches();
  BlockPattern find_pattern() const;

  std::span<const NodeJacobian> touches_of(int landmark) const;
  Square<kSize> curvature_of(int landmark) const;
  Vector<kSize> gradient_of(int landmark, const std::vector<Rows>& residuals) const;
  void move(int landmark, const Vector<kSize>& step, std::vector<Rows>& residuals) const;
  void couple(int landmark, std::vector<Coupling>& couplings) const;

  bool factorise(double damping);
  void eliminate(int landmark, std::vector<Coupling>& couplings, BlockMatrix& matrix) const;
  Motion minimise(std::vector<Rows>& residuals) const;
  void add_landmark_blocks(const std::vector<Rows>& residuals, Blocks<kSize>& blocks) const;
  Block<kSize> lens_block(const std::vector<NodeJacobian>& jacobians,
                          const std::vector<Rows>& residuals) const;

  const Scene& share_;
  SharedPlaces shared_;
  std::optional<double> huber_;
  std::vector<int> private_landmarks_;
  /// The number of private nodes: frames, then private lenses. Shared lenses are numbered after
  /// them.
  int private_nodes_;
  /// Each lens's node. Empty if lenses are not refined.
  std::vector<int> lens_nodes_;

  /// The observations, sorted by landmark.
  std::vector<Observation> observations_;
  /// Where each landmark's entries begin, among the observations and among their derivatives.
  std::vector<int> first_observation_;
  std::vector<int> first_jacobian_;
  /// For each shared lens, the derivatives of the observations that use it.
  std::vector<std::vector<NodeJacobian>> lens_jacobians_;
  /// The observations' derivatives by the private nodes, landmark by landmark.
  std::vector<NodeJacobian> jacobians_;
  std::vector<Rows> residuals_;
  std::vector<Eigen::Matrix<double, Residual::kRows, kSize>> by_landmark_;

  BlockPattern pattern_;
  Cholesky cholesky_;
  /// The inverse of each private landmark's damped curvature.
  std::vector<Square<kSize>> inverses_;
};

}  // namespace covey::larpg
