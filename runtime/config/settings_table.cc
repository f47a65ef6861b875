// The one definition of each setting.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "runtime/config/setting_kinds.h"
#include "runtime/config/settings.h"

namespace covey {
namespace {

using kind::choice;
using kind::whole_number;
using kind::word_or;

constexpr double kLongestStep = 1000;
constexpr double kFastestRate = 1e6;
constexpr double kLargestEpsilon = 10;
constexpr double kLargestInformation = 1e12;
constexpr double kLargestFactor = 1e9;
constexpr int kLongestHistory = 1000;
constexpr double kHalfTurn = 180;
constexpr net::Seconds kMinPatience{0.1};

SettingKind<Method> method_kind() {
  std::vector<std::pair<std::string_view, Method>> names;
  for (const Method method : methods_where([](const MethodTraits&) { return true; }))
    names.emplace_back(traits_of(method).name, method);
  return choice(names);
}

std::vector<Method> methods_taking(MethodOption option) {
  return methods_where([=](const MethodTraits& method) { return method.takes(option); });
}

/// Returns the struct within `settings`, const or not, that has this field.
template <class Value>
auto& holder(auto& settings, Value Settings::* /*field*/) {
  return settings;
}
template <class Value>
auto& holder(auto& settings, Value SolveOptions::* /*field*/) {
  return settings.solve;
}
template <class Value>
auto& holder(auto& settings, Value CostModel::* /*field*/) {
  return settings.solve.model;
}
template <class Value>
auto& holder(auto& settings, Value ReadOptions::* /*field*/) {
  return settings.reading;
}
template <class Value>
auto& holder(auto& settings, Value net::Conditions::* /*field*/) {
  return settings.network;
}
template <class Value>
auto& holder(auto& settings, Value net::Timeouts::* /*field*/) {
  return settings.timeouts;
}
template <class Value>
auto& holder(auto& settings, Value LarpgOptions::* /*field*/) {
  return settings.larpg;
}

template <class Value, class Holder>
Setting define(const char* name, const char* help, Value Holder::* field,
               const SettingKind<Value>& kind, const std::vector<Method>& methods = {}) {
  return {.name = name,
          .placeholder = kind.placeholder,
          .help = help,
          .rule = kind.rule,
          .methods = methods,
          .parse =
              [=](std::string_view text, Settings& settings) {
                const std::optional<Value> value = kind.parse(text);
                if (value) holder(settings, field).*field = *value;
                return value.has_value();
              },
          .print =
              [=](const Settings& settings) { return kind.print(holder(settings, field).*field); }};
}

/// A profile sets the delay, jitter, drop and bandwidth too, so it comes before them in the table.
Setting define_network() {
  const std::string names = fmt::format("{}", fmt::join(NetworkProfile::built_in_names(), "|"));
  return {
      .name = std::string(kNetworkSetting),
      .placeholder = names + "|FILE",
      .help = "A profile of the links, which the next four flags change",
      .rule = fmt::format("{}, or the text of a profile in TOML", names),
      .parse =
          [](std::string_view text, Settings& settings) {
            if (!NetworkProfile::is_name_or_toml(text)) return false;
            settings.profile = NetworkProfile::parse(text);
            settings.network = settings.profile.defaults();
            return true;
          },
      .print = [](const Settings& settings) -> SettingValue { return settings.profile.text(); }};
}

Setting for_all_problems(Setting setting) {
  setting.problems = {ProblemKind::kGraph, ProblemKind::kBundle};
  return setting;
}

Setting for_bundles(Setting setting) {
  setting.problems = {ProblemKind::kBundle};
  return setting;
}

/// Marks a setting that the first release did not have; see Setting::omitted_value.
Setting added_later(const char* omitted_value, Setting setting) {
  setting.omitted_value = omitted_value;
  return setting;
}

Setting with_scope(SettingScope scope, Setting setting) {
  setting.scope = scope;
  return setting;
}

Setting define_transport() {
  using enum net::TransportChoice;
  const Setting setting =
      define("transport", "The sockets: auto uses UDP where it gets through, and otherwise TCP",
             &Settings::transport,
             choice<net::TransportChoice>({{"auto", kAuto}, {"tcp", kTcp}, {"udp", kUdp}}));
  return added_later("auto", with_scope(SettingScope::kMember, setting));
}

Setting define_on_signal() {
  const Setting setting =
      define("on_signal", "Whether SIGINT and SIGTERM stop the team, or this member leaves it",
             &Settings::on_signal,
             choice<OnSignal>({{"stop", OnSignal::kStop}, {"leave", OnSignal::kLeave}}));
  return added_later("stop", with_scope(SettingScope::kProcess, setting));
}

std::vector<Setting> define_settings() {
  using enum MethodOption;
  const std::vector<Method> robust = methods_where(&MethodTraits::takes_robust);
  const std::vector<Method> robust_rotations = methods_where(
      [](const MethodTraits& method) { return method.takes_robust() && method.rotations_only; });
  return {
      for_bundles(define(kProblemSetting, "What the team solves", &Settings::problem,
                         choice<ProblemKind>({{"graph", ProblemKind::kGraph},
                                              {kBundleProblem, ProblemKind::kBundle}}))),
      define("method", "The solver", &SolveOptions::method, method_kind()),
      for_all_problems(
          define("topology", "Whether one of the robots or a server is the hub, if one is needed",
                 &Settings::topology,
                 choice<Topology>({{"peer", Topology::kPeer}, {"server", Topology::kServer}}))),
      define("init", "Where the first estimate comes from", &SolveOptions::init,
             choice<Init>({{"auto", Init::kAuto},
                           {"two-stage", Init::kTwoStage},
                           {"chordal", Init::kChordal},
                           {"tree", Init::kTree},
                           {"random", Init::kRandom},
                           {"input", Init::kInput}})),
      define("certify", "How to check that the answer is optimal: cholesky proves, power verifies",
             &SolveOptions::certify,
             choice<Certify>({{"auto", Certify::kAuto},
                              {"cholesky", Certify::kCholesky},
                              {"power", Certify::kPower},
                              {"none", Certify::kNone}})),
      define("gap", "How close to the optimum the cost must be proved, relative to itself",
             &SolveOptions::gap, kind::fraction(kind::Zero::kRefused)),
      for_all_problems(define("max_iterations",
                              "Stop after this many iterations of the main method",
                              &SolveOptions::max_iterations, word_or("auto", whole_number(0)))),
      for_all_problems(define("time_limit",
                              "Stop after this long, such as 30s, with the best estimate so far",
                              &Settings::time_limit, word_or("none", kind::duration()))),
      for_all_problems(define("seed", "For every random choice, the network's included",
                              &SolveOptions::seed, whole_number<std::uint64_t>(0))),

      define("replay", "Feed the agents their measurements over this time, as if they were driving",
             &Settings::replay, word_or("none", kind::duration()), pose_methods()),
      define("coarsen", "Solve for one pose in each stretch of this length, such as 2m",
             &SolveOptions::coarsen, word_or("none", kind::length()), pose_methods()),
      define("partition",
             "Cut one graph into runs of ids, or into parts with few edges between them",
             &Settings::partition,
             choice<Partition>({{"runs", Partition::kRuns}, {"metis", Partition::kMetis}})),
      define("skip_bad_lines", "Leave out lines that cannot be read, with a warning",
             &ReadOptions::skip_bad_lines, kind::on_or_off()),
      define("default_information", "Give edges that have no matrix the identity times this",
             &ReadOptions::default_information,
             word_or("none", kind::positive_number(kLargestInformation))),
      define(
          "toro_order", "The order of the entries of information in EDGE2 lines",
          &ReadOptions::toro_order,
          choice<ToroOrder>(
              {{"auto", ToroOrder::kAuto}, {"toro", ToroOrder::kToro}, {"g2o", ToroOrder::kG2o}})),

      define("robust", "Reject false loop closures", &CostModel::robust, kind::on_or_off(), robust),
      define("inlier_probability", "With --robust, the chance that a true loop closure is kept",
             &CostModel::inlier_probability, kind::fraction(kind::Zero::kRefused), robust),
      define("inlier_angle",
             "With --robust, keep rotations that are off by up to this many degrees; auto is 5 "
             "where the noise is unknown",
             &CostModel::inlier_angle, word_or("auto", kind::positive_number(kHalfTurn)),
             robust_rotations),
      define("noise", "Weigh each measurement by two numbers, or by its whole information matrix",
             &CostModel::noise,
             choice<Noise>({{"isotropic", Noise::kIsotropic}, {"full", Noise::kFull}}),
             pose_methods()),
      define("convention",
             "With --noise full, whether a matrix weighs the angle (gtsam) or the quaternion (g2o)",
             &CostModel::convention,
             choice<Convention>({{"gtsam", Convention::kGtsam}, {"g2o", Convention::kG2o}}),
             pose_methods()),
      define("unit_weights", "Weigh all rotations alike", &CostModel::unit_weights,
             kind::on_or_off(), rotation_methods()),
      define("distance", "Between two rotations", &CostModel::distance,
             choice<Distance>({{"chordal", Distance::kChordal}, {"geodesic", Distance::kGeodesic}}),
             methods_taking(kDistance)),
      define("epsilon", "How roughly Laplacians are uploaded: more saves bytes, and 0 is exact",
             &SolveOptions::epsilon, kind::number_up_to(kLargestEpsilon), methods_taking(kEpsilon)),
      define("rank", "The rank of the relaxation to begin at", &SolveOptions::rank,
             whole_number(2, kMaxRank), methods_taking(kRank)),
      define("selection", "How the robots that move next are picked", &SolveOptions::selection,
             choice<Selection>({{"greedy", Selection::kGreedy},
                                {"importance", Selection::kImportance},
                                {"uniform", Selection::kUniform}}),
             methods_taking(kSelection)),
      define("colouring", "Whether robots that share no measurement move together",
             &SolveOptions::colouring, choice<bool>({{"on", true}, {"off", false}}),
             methods_taking(kColouring)),
      define("restart", "Drop the momentum when the cost rises, or every N iterations",
             &SolveOptions::restart, word_or("adaptive", whole_number(1)),
             methods_taking(kRestart)),
      for_all_problems(
          define("step", "The step along the preconditioned gradient; auto leaves it to the method",
                 &SolveOptions::step, word_or("auto", kind::positive_number(kLongestStep)),
                 methods_taking(kStep))),
      define("rate", "The mean number of steps that a robot takes in a second", &SolveOptions::rate,
             kind::positive_number(kFastestRate), methods_taking(kRate)),

      for_bundles(define("lazy", "How stale an uploaded gradient may grow; 0 uploads everything",
                         &LarpgOptions::lazy, kind::number_up_to(kLargestFactor))),
      for_bundles(define("lazy_history",
                         "How many past gradients that staleness is measured against",
                         &LarpgOptions::lazy_history, whole_number(1, kLongestHistory))),
      for_bundles(define(
          "lazy_preconditioner",
          "The relative change at which a block of the preconditioner is uploaded again",
          &LarpgOptions::lazy_preconditioner, word_or("auto", kind::number_up_to(kLargestFactor)))),
      for_bundles(define("damping", "The first damping, relative to the curvature; it then adapts",
                         &LarpgOptions::damping,
                         kind::number_between(1 / kLargestFactor, kLargestFactor))),
      for_bundles(define("momentum", "The most of its last move that a step carries on",
                         &LarpgOptions::momentum, kind::fraction(kind::Zero::kAllowed))),
      for_bundles(define("tolerance",
                         "Stop once steps lower the cost by less than this fraction each",
                         &LarpgOptions::tolerance, kind::fraction(kind::Zero::kAllowed))),
      for_bundles(define("refine_intrinsics", "Adjust focal lengths and distortion too",
                         &LarpgOptions::refine_intrinsics, kind::on_or_off())),
      for_bundles(define("huber", "Use Huber's loss, which is linear beyond this many pixels",
                         &LarpgOptions::huber,
                         word_or("none", kind::positive_number(kLargestFactor)))),

      for_all_problems(define("patience",
                              "How long to wait for a missing member before going on without it",
                              &net::Timeouts::patience, kind::time_from(kMinPatience))),
      for_all_problems(define("linger", "How long to stay for its return after a partial result",
                              &net::Timeouts::linger, kind::time_from(net::Seconds::zero()))),
      for_all_problems(define_transport()),
      for_all_problems(define_on_signal()),

      for_all_problems(define_network()),
      for_all_problems(define("delay", "Hold each packet back by this long, such as 50ms",
                              &net::Conditions::delay, kind::link_time())),
      for_all_problems(define("jitter", "Vary each packet's delay by up to this much either way",
                              &net::Conditions::jitter, kind::link_time())),
      for_all_problems(define("drop", "The chance that a packet is lost", &net::Conditions::drop,
                              kind::fraction(kind::Zero::kAllowed))),
      for_all_problems(define("bandwidth",
                              "The most that each link carries in a second, such as 1Mbit",
                              &net::Conditions::bits_per_second, kind::bandwidth())),
  };
}

}  // namespace

std::span<const Setting> all_settings() {
  static const std::vector<Setting> table = define_settings();
  return table;
}

}  // namespace covey
