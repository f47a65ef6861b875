#include "bench/chordal_start.h"

#include <Eigen/CholmodSupport>
#include <stdexcept>

#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// Normal equations for one unknown block X of `rows` rows per pose.
class LeastSquares {
 public:
  LeastSquares(std::size_t poses, int rows, int columns)
      : rows_(rows), right_(Eigen::MatrixXd::Zero(first_row(poses), columns)) {}

  /// Adds weight |X_to - map X_from|^2, for the top left corner of `map`, which is orthogonal.
  void couple(std::size_t from, std::size_t to, const Matrix3& map, double weight) {
    add_diagonal(from, weight);
    add_diagonal(to, weight);
    for (int i = 0; i < rows_; ++i) {
      for (int j = 0; j < rows_; ++j) {
        const int row = first_row(to) + i;
        const int column = first_row(from) + j;
        lower_.emplace_back(std::max(row, column), std::min(row, column), -weight * map(i, j));
      }
    }
  }

  void add_diagonal(std::size_t pose, double weight) {
    for (int i = first_row(pose); i < first_row(pose + 1); ++i) lower_.emplace_back(i, i, weight);
  }

  auto right_side(std::size_t pose) { return right_.middleRows(first_row(pose), rows_); }

  Eigen::MatrixXd solve() const {
    Eigen::SparseMatrix<double> matrix(right_.rows(), right_.rows());
    matrix.setFromTriplets(lower_.begin(), lower_.end());
    const Eigen::CholmodDecomposition<Eigen::SparseMatrix<double>> factor(matrix);
    if (factor.info() != Eigen::Success) throw std::runtime_error("the chordal start failed");
    return factor.solve(right_);
  }

 private:
  int first_row(std::size_t pose) const { return static_cast<int>(pose) * rows_; }

  int rows_;
  Eigen::MatrixXd right_;
  std::vector<Eigen::Triplet<double>> lower_;
};

/// The unknowns are the transposed rotations. An anchor must be held firmly, or the matrices would
/// shrink together.
void find_rotations(const PoseGraph& graph, const Components& components, Trajectory& poses) {
  constexpr double kAnchorWeight = 1e12;
  const int d = graph.dimension;
  LeastSquares problem(poses.size(), d, d);
  for (const Measurement& edge : graph.measurements) {
    if (edge.from == edge.to) continue;
    problem.couple(position_of(components.keys, edge.from), position_of(components.keys, edge.to),
                   edge.relative.rotation.transpose(), edge.kappa);
  }
  for (const std::size_t anchor : components.lowest) {
    problem.add_diagonal(anchor, kAnchorWeight);
    problem.right_side(anchor).diagonal().setConstant(kAnchorWeight);
  }
  const Eigen::MatrixXd solution = problem.solve();
  for (int i = 0; i < std::ssize(poses); ++i) {
    Matrix3& rotation = poses[i].pose.rotation;
    rotation.topLeftCorner(d, d) = solution.middleRows(Eigen::Index{i} * d, d).transpose();
    rotation = nearest_rotation(rotation, d);
  }
}

void find_translations(const PoseGraph& graph, const Components& components, Trajectory& poses) {
  const int d = graph.dimension;
  LeastSquares problem(poses.size(), 1, d);
  for (const Measurement& edge : graph.measurements) {
    if (edge.from == edge.to) continue;
    const std::size_t from = position_of(components.keys, edge.from);
    const std::size_t to = position_of(components.keys, edge.to);
    const Vector3 pull = edge.tau * (poses[from].pose.rotation * edge.relative.translation);
    problem.couple(from, to, Matrix3::Identity(), edge.tau);
    problem.right_side(to) += pull.head(d).transpose();
    problem.right_side(from) -= pull.head(d).transpose();
  }
  for (const std::size_t anchor : components.lowest) problem.add_diagonal(anchor, 1);
  const Eigen::MatrixXd solution = problem.solve();
  for (int i = 0; i < std::ssize(poses); ++i) {
    poses[i].pose.translation.head(d) = solution.row(i).transpose();
  }
}

}  // namespace

Trajectory chordal_start(const PoseGraph& graph, const Components& components) {
  Trajectory poses;
  for (const Key key : components.keys) poses.push_back({key, Pose{}});
  find_rotations(graph, components, poses);
  find_translations(graph, components, poses);
  return poses;
}

}  // namespace covey
