#pragma once

// A whole team in simulated time. Solver, epochs, membership, delivery and datagrams are the
// product's own; only the sockets, the disks and the clock are made up.

#include <cstdint>
#include <functional>
#include <list>
#include <map>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "runtime/member/epoch_loop.h"
#include "tests/faults/scheduler.h"

namespace covey {

class Simulation {
 public:
  using Seconds = net::Seconds;

  /// What a member leaves, over all its incarnations.
  struct Disk {
    Checkpoint checkpoint;
    /// The last is its output.
    std::vector<MemberResult> results;
    std::vector<std::string> notices;
    /// The error that its last incarnation ended with, if it had no result.
    std::string error;
    /// For a live member: the measurements that it has been given, and whether that is all.
    std::optional<std::vector<Measurement>> journal;
    bool is_closed = false;
    std::vector<LiveStatus> updates;
    /// When it last wrote a result.
    Seconds result_time{0};
  };

  enum class Death : std::uint8_t {
    kLoud,    ///< The process is killed, and its connections close.
    kSilent,  ///< The machine loses power.
  };

  /// When the others learn that a member's process has ended, unless its machine lost power.
  enum class HangUp : std::uint8_t {
    kAtOnce,        ///< Its connections close, as with TCP.
    kOnNextPacket,  ///< Its machine refuses their next packet, as with UDP.
    kNever,         ///< A firewall drops the refusals.
  };

  /// No member runs until it is started.
  Simulation(const PoseGraph& graph, const TeamPlan& plan, std::uint64_t seed);
  ~Simulation();

  void at(Seconds time, std::function<void()> event);

  /// Does nothing if it is running.
  void start(MemberId member_id);
  /// Returns false if it is not running.
  bool kill(MemberId member_id, Death death);
  /// Gives a running member no processor time for a while. Packets wait for it.
  void pause(MemberId member_id, Seconds length);

  /// For a member with a journal, whether it is running or not.
  void feed(MemberId member_id, const Measurement& edge);
  void close(MemberId member_id);

  /// Packets from one to the other are lost while there are more cuts than mends.
  void cut(MemberId from, MemberId to, int cuts = 1) { cuts_[{from, to}] += cuts; }
  void mend(MemberId from, MemberId to) { cut(from, to, -1); }

  /// Returns false if a member is still running at that time.
  bool run_until(Seconds limit);

  Seconds now() const { return now_; }
  /// Returns when a member's process last ended.
  Seconds last_exit() const { return last_exit_; }

  /// The members' outputs, merged as `covey merge` would.
  Result result() const;

  /// The chance that a packet comes twice, and that a copy is held up for as long as
  /// `longest_hold`.
  double duplication = 0;
  double holding = 0;
  Seconds longest_hold{0};
  HangUp hang_ups = HangUp::kAtOnce;
  /// Whether the members that start from now on use the datagram transport, and not bare packets
  /// as over ZeroMQ.
  bool uses_datagrams = false;
  /// Called just after a member has written a result.
  std::function<void(MemberId)> on_delivery;
  /// Returns whether to lose a packet. Unlike a cut, it does not stop hang-ups.
  std::function<bool(MemberId from, MemberId to)> is_lost;
  /// May change a packet on its way.
  std::function<void(MemberId from, MemberId to, std::string& packet)> tamper;

  std::vector<Assignment> jobs;
  std::vector<Disk> disks;

 private:
  class Process;

  void carry(const net::Greeting& greeting, std::string packet);
  void arrive(const net::Greeting& greeting, const std::string& packet);
  void hang_up(MemberId ended, MemberId other, const std::string& refused);
  bool chance(double probability) { return std::bernoulli_distribution(probability)(random_); }

  std::mt19937_64 random_;
  Seconds now_{0};
  Seconds last_exit_{0};
  std::multimap<Seconds, std::function<void()>> events_;
  std::map<std::pair<MemberId, MemberId>, int> cuts_;
  std::list<Process> processes_;
  /// Indexed by member id; null for a member that is not running.
  std::vector<Process*> running_;
  /// Indexed by member id: whether its last process has ended on a machine that is still up.
  std::vector<bool> is_refusing_;
  Scheduler scheduler_;
};

}  // namespace covey
