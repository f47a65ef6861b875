#include "agent/init/frame_fit.h"

#include <algorithm>
#include <cmath>

#include "common/geometry/rotation.h"
#include "common/linalg/symmetric_eigen.h"

namespace covey {
namespace {

/// The variances put fits in order: trusted matches, untrusted ones, then points alone. All fit in
/// single precision.
constexpr double kUntrustedVariance = 1e6;
constexpr double kPointsVariance = 1e12;

FrameFit fit_by_rotations(const std::vector<Match>& matches, int dimension) {
  Matrix3 sum = Matrix3::Zero();
  Vector3 mine = Vector3::Zero();
  Vector3 theirs = Vector3::Zero();
  double weight = 0;
  for (const Match& match : matches) {
    sum += match.kappa * match.in_mine.rotation * match.in_theirs.rotation.transpose();
    mine += match.kappa * match.in_mine.translation;
    theirs += match.kappa * match.in_theirs.translation;
    weight += match.kappa;
  }
  const Matrix3 rotation = nearest_rotation(sum, dimension);
  return {{rotation, (mine - rotation * theirs) / weight}, std::min(1 / weight, 1e30)};
}

/// Returns nearest_rotation(matrix, 3) by Horn's method: its quaternion is the first eigenvector of
/// a 4 x 4 matrix. Where several rotations are equally near, all processors choose the same.
Matrix3 agreed_nearest_rotation(const Matrix3& matrix) {
  const double trace = matrix(0, 0) + matrix(1, 1) + matrix(2, 2);
  Matrix form = Matrix::Zero(4, 4);
  form(0, 0) = -trace;
  form.bottomLeftCorner<3, 1>() = -skew_part(matrix);
  form.bottomRightCorner<3, 3>() = trace * Matrix3::Identity() - matrix - matrix.transpose();
  const Eigen::Vector4d wxyz = symmetric_eigen(form).vectors.col(0);
  return from_quaternion({wxyz(1), wxyz(2), wxyz(3), wxyz(0)});
}

}  // namespace

Moments moments_of(const Match& match) {
  const auto& [mine, theirs, kappa, tau, is_trusted, my_key, their_key] = match;
  const Matrix3 products = kappa * mine.rotation * theirs.rotation.transpose() +
                           tau * mine.translation * theirs.translation.transpose();
  Moments moments;
  moments << products.reshaped(), tau * mine.translation, tau * theirs.translation, tau;
  return moments;
}

Pose best_motion(const Moments& moments, int dimension) {
  const double weight = moments(15);
  if (weight <= 0) return {};
  const Vector3 mine = moments.segment<3>(9) / weight;
  const Vector3 theirs = moments.segment<3>(12) / weight;
  // The difference may be all rounding error, so it is taken in scalars, which round alike.
  Matrix3 centred = moments.head<9>().reshaped(3, 3);
  for (int j = 0; j < 3; ++j) {
    for (int i = 0; i < 3; ++i) centred(i, j) -= weight * mine(i) * theirs(j);
  }
  const Matrix3 rotation =
      dimension == 2 ? nearest_rotation(centred, 2) : agreed_nearest_rotation(centred);
  return {rotation, mine - rotation * theirs};
}

FrameFit fit_frames(std::vector<Match> matches, int dimension) {
  const auto is_point = [](const Match& match) { return match.kappa == 0; };
  if (std::ranges::all_of(matches, is_point)) {
    Moments moments = Moments::Zero();
    for (const Match& match : matches) moments += moments_of(match);
    return {best_motion(moments, dimension), kPointsVariance / static_cast<double>(matches.size())};
  }
  std::erase_if(matches, is_point);
  if (std::ranges::any_of(matches, &Match::is_trusted)) {
    std::erase_if(matches, [](const Match& match) { return !match.is_trusted; });
    return fit_by_rotations(matches, dimension);
  }
  const Consensus consensus = largest_consensus(matches);
  std::vector<Match> agreeing;
  agreeing.reserve(consensus.members.size());
  for (const std::size_t k : consensus.members) agreeing.push_back(matches[k]);
  return {fit_by_rotations(agreeing, dimension).mine_from_theirs,
          kUntrustedVariance / std::pow(consensus.votes, 3)};
}

}  // namespace covey
