#pragma once

#include <string_view>

namespace covey {

/// The names of the phases that every run has.
namespace phase {
inline constexpr std::string_view kStart = "start";
inline constexpr std::string_view kOptimise = "optimise";
inline constexpr std::string_view kCertify = "certify";
}  // namespace phase

/// Hears how a method is getting on. All agents of a team make the same calls in the same order.
class Observer {
 public:
  virtual ~Observer() = default;

  /// What follows belongs to this phase. A phase may be entered more than once.
  virtual void begin_phase(std::string_view name) = 0;

  /// An iteration of a phase other than "optimise" has ended.
  virtual void step() = 0;

  /// An iteration of "optimise" has ended, with these figures for the whole team's best estimate.
  virtual void iteration(double cost, double gradient_norm) = 0;
};

}  // namespace covey
