#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>

#include "common/net/transport.h"
#include "common/report/observer.h"
#include "common/report/progress.h"
#include "common/report/record.h"

namespace covey {

/// Callbacks through which an agent's solve reports progress and estimates. Any may be empty.
struct SolveCallbacks {
  /// Called at each new phase, and after iterations at most once in ProgressLine::kInterval.
  std::function<void(const Progress&)> on_progress;
  /// Returns whether to pass the current estimate to `on_poses` or `on_scene`; see Observer.
  std::function<bool()> wants_estimate;
  std::function<void(const Trajectory&)> on_poses;
  std::function<void(const Scene&)> on_scene;
};

/// Fills in the phases and the trace of an agent's record as the method runs, and has the transport
/// count its traffic under the same phases. The run begins in the phase "start".
class Recorder final : public Observer {
 public:
  /// `record` must already name the team; it and `transport` must outlive the object. `hops`
  /// returns the agent's hop count so far.
  Recorder(MemberRecord& record, net::Transport& transport, std::function<std::uint32_t()> hops,
           SolveCallbacks callbacks = {});

  void begin_phase(std::string_view name) override;
  void step() override;
  void iteration(double cost, double gradient_norm) override;
  void sparsified(std::uint64_t kept, std::uint64_t entries) override;
  bool wants_estimate() const override;
  void offer(const Trajectory& poses) override;
  void offer(const Scene& unknowns) override;

  /// Adds the last phase's hops and seconds to the record. Call it when the method has ended.
  void finish();

 private:
  double seconds() const;
  std::uint64_t bytes() const;
  void book_phase();
  void announce();

  MemberRecord& record_;
  net::Transport& transport_;
  std::function<std::uint32_t()> hops_;
  SolveCallbacks callbacks_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point announced_at_;
  std::size_t phase_ = 0;
  std::uint32_t booked_hops_ = 0;
  double booked_seconds_ = 0;
};

}  // namespace covey
