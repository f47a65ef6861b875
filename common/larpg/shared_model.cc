#include "common/larpg/shared_model.h"

#include <utility>

namespace covey::larpg {

template <int N>
SharedModel<N>::SharedModel(std::size_t size, std::size_t points, double focal_length)
    : points_(points),
      focal_length_(focal_length),
      sums_(size),
      metrics_(size),
      momenta_(size, Vector<N>::Zero()),
      steps_(momenta_) {}

template <int N>
Changes SharedModel<N>::publish(const Blocks<N>& sums, const StepSettings& step_settings,
                                double damping) {
  Changes changes;
  sums_.compare_curvatures(sums, metrics_, step_settings.curvature_tolerance, changes);
  sums_.apply_curvatures(changes);
  set_metrics(damping);
  sums_.compare_gradients(sums, metrics_, step_settings.gradient_tolerance, changes);
  sums_.apply_gradients(changes, metrics_);
  return changes;
}

template <int N>
void SharedModel<N>::follow(const Changes& changes, double damping) {
  sums_.apply_curvatures(changes);
  set_metrics(damping);
  sums_.apply_gradients(changes, metrics_);
}

template <int N>
double SharedModel<N>::energy() const {
  double sum = 0;
  for (std::size_t k = 0; k < metrics_.size(); ++k) {
    sum += (metrics_[k].whiten * sums_.held()[k].gradient).squaredNorm();
  }
  return sum;
}

template <int N>
auto SharedModel<N>::advance(const StepSettings& step_settings) -> const Steps& {
  const double length = step_settings.step;
  const double momentum = step_settings.momentum;
  for (std::size_t k = 0; k < steps_.size(); ++k) {
    const Square<N>& whiten = metrics_[k].whiten;
    const Vector<N> descent = -length * (whiten.transpose() * (whiten * sums_.held()[k].gradient));
    momenta_[k] = momentum * (descent + momenta_[k]);
    steps_[k] = descent + momenta_[k];
    if (k >= points_) continue;
    const double fraction = safe_fraction<N>(steps_[k], sums_.held()[k].curvature, focal_length_);
    steps_[k] *= fraction;
    momenta_[k] *= fraction;
  }
  transport();
  return steps_;
}

template <int N>
auto SharedModel<N>::retreat() -> Steps {
  for (Vector<N>& step : steps_) step = -step;
  for (Vector<N>& momentum : momenta_) momentum.setZero();
  transport();
  return std::exchange(steps_, Steps(steps_.size(), Vector<N>::Zero()));
}

template <int N>
void SharedModel<N>::set_metrics(double damping) {
  for (std::size_t k = 0; k < metrics_.size(); ++k) {
    metrics_[k] = Metric<N>(sums_.held()[k].curvature, damping);
  }
}

template <int N>
void SharedModel<N>::transport() {
  sums_.transport(steps_);
  if constexpr (N == 6) {
    for (std::size_t k = 0; k < steps_.size(); ++k) {
      const Square<6> carry = transporter(steps_[k]);
      momenta_[k] = carry * momenta_[k];
      metrics_[k].whiten *= carry.transpose();
      metrics_[k].unwhiten = carry * metrics_[k].unwhiten;
    }
  }
}

template class SharedModel<3>;
template class SharedModel<6>;

}  // namespace covey::larpg
