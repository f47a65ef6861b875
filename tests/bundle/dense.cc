#include "tests/bundle/dense.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

#include "common/linalg/dense.h"
#include "common/scene/residuals.h"

namespace covey {
namespace {

using Eigen::VectorXd;

/// A step lists the frames, then the landmarks, then the lenses if they are free.
struct Layout {
  Layout(const Scene& scene, bool refine)
      : landmark_size(scene.kind == SceneKind::kObjects ? 6 : 3),
        landmarks(6 * std::ssize(scene.frames)),
        lenses(landmarks + landmark_size * std::ssize(scene.landmarks)),
        size(lenses + (refine ? 3 * std::ssize(scene.lenses) : 0)) {}

  Estimate move(Estimate at, const VectorXd& step) const {
    for (Index k = 0; k < landmarks; k += 6) {
      at.frames[k / 6] = moved(at.frames[k / 6], Twist(step.segment<6>(k)));
    }
    for (Index k = landmarks; k < lenses; k += landmark_size) {
      Pose& pose = at.landmarks[(k - landmarks) / landmark_size];
      pose = landmark_size == 6 ? moved(pose, Twist(step.segment<6>(k)))
                                : moved(pose, Vector3(step.segment<3>(k)));
    }
    for (Index k = lenses; k < size; k += 3) {
      at.lenses[(k - lenses) / 3] = moved(at.lenses[(k - lenses) / 3], step.segment<3>(k));
    }
    return at;
  }

  Index landmark_size;
  Index landmarks;
  Index lenses;
  Index size;
};

/// A column for each observation.
Matrix residuals(const Scene& scene, const Estimate& at) {
  return with_residual(scene.kind, [&](auto residual) {
    Matrix values(residual.value.size(), scene.observations.size());
    for (Index k = 0; k < values.cols(); ++k) {
      evaluate(scene, at, scene.observations[k], residual);
      std::ranges::copy(residual.value, values.col(k).begin());
    }
    return values;
  });
}

/// The weighted Jacobian, with the weighted residuals as a last column.
Matrix linearise(const Scene& scene, const Layout& layout, std::optional<double> huber) {
  constexpr double kNudge = 1e-6;
  const Estimate start = estimate_of(scene);
  const Matrix values = residuals(scene, start);
  Matrix system(values.size(), layout.size + 1);
  for (Index k = 0; k < layout.size; ++k) {
    const VectorXd nudge = kNudge * VectorXd::Unit(layout.size, k);
    const Matrix change =
        residuals(scene, layout.move(start, nudge)) - residuals(scene, layout.move(start, -nudge));
    system.col(k) = change.reshaped() / (2 * kNudge);
  }
  system.col(layout.size) = values.reshaped();
  for (Index k = 0; huber && k < values.cols(); ++k) {
    system.middleRows(k * values.rows(), values.rows()) *=
        std::sqrt(std::min(1.0, *huber / values.col(k).norm()));
  }
  return system;
}

/// For each coordinate, whether two agents' observations depend on its variable.
std::vector<bool> find_shared(const Scene& scene, const Layout& layout, int agents) {
  std::vector<std::set<int>> users(layout.size);
  for (const Observation& seen : scene.observations) {
    const int agent = seen.frame / (static_cast<int>(scene.frames.size()) / agents);
    for (Index k = 0; k < layout.landmark_size; ++k) {
      users[layout.landmarks + layout.landmark_size * seen.landmark + k].insert(agent);
    }
    for (Index k = 0; k < 3 && layout.size > layout.lenses; ++k) {
      users[layout.lenses + 3 * scene.frames[seen.frame].lens + k].insert(agent);
    }
  }
  std::vector<bool> shared(layout.size);
  for (Index k = 0; k < layout.size; ++k) shared[k] = users[k].size() > 1;
  return shared;
}

Matrix part(const Matrix& matrix, const std::vector<Index>& rows,
            const std::vector<Index>& columns) {
  return Matrix::NullaryExpr(std::ssize(rows), std::ssize(columns),
                             [&](Index i, Index j) { return matrix(rows[i], columns[j]); });
}

Matrix damped(Matrix matrix, double damping) {
  for (Index k = 0; k < matrix.rows(); k += 3) {
    matrix.diagonal().segment<3>(k).array() += damping * matrix.diagonal().segment<3>(k).mean();
  }
  return matrix;
}

}  // namespace

Estimate dense_iteration(const Scene& scene, int agents, const LarpgOptions& options) {
  constexpr double kLensCaution = 4;
  const Layout layout(scene, options.refine_intrinsics);
  const Matrix system = linearise(scene, layout, options.huber);
  const Matrix normal = system.transpose() * system;
  const std::vector<bool> is_shared = find_shared(scene, layout, agents);
  std::vector<Index> x;
  std::vector<Index> y;
  for (Index k = 0; k < layout.size; ++k) (is_shared[k] ? y : x).push_back(k);

  const Eigen::LLT<Matrix> a(damped(part(normal, x, x), options.damping));
  const Matrix c = part(normal, x, y);
  const Matrix gx = part(normal, x, {layout.size});
  const Matrix w = part(normal, y, {layout.size}) - c.transpose() * a.solve(gx);
  const Matrix s = part(normal, y, y) - c.transpose() * a.solve(c);

  Matrix jacobi = Matrix::Zero(s.rows(), s.cols());
  for (Index k = 0; k < s.rows(); k += layout.landmark_size) {
    const Index size = layout.landmark_size;
    jacobi.block(k, k, size, size) =
        (y[k] < layout.lenses ? 1 : kLensCaution) * s.block(k, k, size, size);
  }
  const Matrix v = -options.step * Eigen::LLT<Matrix>(damped(jacobi, options.damping)).solve(w);
  const Matrix u = a.solve(Matrix(-c * v - gx));
  VectorXd step(layout.size);
  for (Index k = 0; k < u.rows(); ++k) step[x[k]] = u(k);
  for (Index k = 0; k < v.rows(); ++k) step[y[k]] = v(k);
  return layout.move(estimate_of(scene), step);
}

double distance(const Estimate& a, const Estimate& b) {
  double largest = 0;
  const auto note = [&](double difference) {
    if (!(difference <= largest)) largest = std::isnan(difference) ? INFINITY : difference;
  };
  for (const auto list : {&Estimate::frames, &Estimate::landmarks}) {
    for (std::size_t k = 0; k < (a.*list).size(); ++k) {
      note(((a.*list)[k].rotation - (b.*list).at(k).rotation).norm());
      note(((a.*list)[k].translation - (b.*list).at(k).translation).norm());
    }
  }
  for (std::size_t k = 0; k < a.lenses.size(); ++k) {
    for (int i = 0; i < 3; ++i) {
      const double value = a.lenses[k].parameters[i];
      note(std::abs(value - b.lenses.at(k).parameters[i]) / std::max(1.0, std::abs(value)));
    }
  }
  return largest;
}

}  // namespace covey
