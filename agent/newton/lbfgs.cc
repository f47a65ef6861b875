#include "agent/newton/lbfgs.h"

#include <limits>
#include <utility>

namespace covey {

void Lbfgs::clear() {
  pairs_.clear();
  has_point_ = false;
  stiffness_ratio_ = 1;
}

void Lbfgs::append_products(const Direction& taken, const Matrix& g,
                            std::vector<double>& sums) const {
  if (!has_point_) return;
  const auto append = [&](const Matrix& v) {
    sums.push_back(g.topRows(own_rows_).cwiseProduct(v.topRows(own_rows_)).sum());
  };
  append(taken.step);
  append(z_);
  for (const Pair& pair : pairs_) {
    append(pair.s);
    append(pair.u);
  }
}

void Lbfgs::update(Direction taken, Matrix z, double energy, std::span<const double> products) {
  if (has_point_) {
    const double s_g = products[0];
    const double old_z_g = products[1];
    const double s_y = s_g - taken.slope;
    const double u_y = energy - 2 * old_z_g + energy_;
    // A step along which the cost does not curve upwards would make the model indefinite.
    const bool keep = s_y > -1e-6 * taken.slope && u_y > 0;
    stiffness_ratio_ = keep ? u_y / s_y : std::numeric_limits<double>::infinity();
    auto product = products.begin() + 2;
    for (Pair& pair : pairs_) {
      const double old_s_g = std::exchange(pair.s_g, *product++);
      const double old_u_g = std::exchange(pair.u_g, *product++);
      if (!keep) continue;
      pair.s_y.push_back(pair.s_g - old_s_g);
      pair.u_y.push_back(pair.u_g - old_u_g);
    }
    if (keep)
      pairs_.push_back({std::move(taken.step), z - z_, s_g, energy - old_z_g, {s_y}, {u_y}});
    if (pairs_.size() > memory_) pairs_.pop_front();
  }
  has_point_ = true;
  z_ = std::move(z);
  energy_ = energy;
}

Direction Lbfgs::direction() const {
  const std::size_t count = pairs_.size();
  const auto s_y = [&](std::size_t i, std::size_t j) { return pairs_[i].s_y[j - i]; };
  const auto u_y = [&](std::size_t i, std::size_t j) {
    return i <= j ? pairs_[i].u_y[j - i] : pairs_[j].u_y[i - j];
  };

  // The step is -z + sum of (a_i u_i - b_i s_i).
  std::vector<double> a(count);
  for (std::size_t i = count; i-- > 0;) {
    double rest = pairs_[i].s_g;
    for (std::size_t j = i + 1; j < count; ++j) rest -= s_y(i, j) * a[j];
    a[i] = rest / s_y(i, i);
  }
  std::vector<double> b(count);
  Direction direction{-z_, -energy_};
  for (std::size_t i = 0; i < count; ++i) {
    double along = pairs_[i].u_g;
    for (std::size_t j = 0; j < count; ++j) along -= u_y(i, j) * a[j];
    for (std::size_t j = 0; j < i; ++j) along += s_y(j, i) * b[j];
    b[i] = a[i] - along / s_y(i, i);
    direction.step += a[i] * pairs_[i].u - b[i] * pairs_[i].s;
    direction.slope += a[i] * pairs_[i].u_g - b[i] * pairs_[i].s_g;
  }
  return direction.slope < 0 ? direction : Direction{-z_, -energy_};
}

}  // namespace covey
