#include "common/report/summary.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numbers>
#include <optional>
#include <string_view>

#include "common/report/report.h"

namespace covey {
namespace {

template <class... Values>
std::string row(std::string_view label, fmt::format_string<Values...> text, Values&&... values) {
  return fmt::format("{:<11} {}\n", label, fmt::format(text, std::forward<Values>(values)...));
}

std::string_view meaning(Status status) {
  switch (status) {
    case Status::kCertified:
      return "proved to be the best solution there is, to within the margin below";
    case Status::kVerified:
      return "no way to a better solution was found, which is evidence, not proof";
    case Status::kConverged:
      return "the method finished, but has no proof that this is the best solution";
    case Status::kPartial:
      return "some members are missing, and the result is that of the rest";
    case Status::kStopped:
      return "ended early, with the best estimate so far";
    case Status::kFailed:
      break;
  }
  return "the result is not to be trusted";
}

std::string outcome_rows(const Outcome& outcome, bool is_robust = false) {
  const bool is_partial_proof = is_robust && outcome.status == Status::kCertified;
  return row("status", "{}: {}", status_name(outcome.status),
             is_partial_proof ? "proved to be the best solution for the edges that were kept"
                              : meaning(outcome.status)) +
         row("reason", "{}", outcome.reason);
}

std::string describe_gap(double cost, std::optional<double> lower_bound, bool is_robust) {
  if (!lower_bound) return "unknown: no lower bound was proved";
  // A graph without loops costs 0, where a fraction of the cost means nothing.
  if (*lower_bound <= 0) return fmt::format("{:.2g} in all: no solution costs less than 0", cost);
  return fmt::format("{:.2g} of the cost: no solution{} costs less than {:.9g}",
                     relative_gap(cost, *lower_bound), is_robust ? " with the same edges" : "",
                     *lower_bound);
}

std::string quality_rows(double cost, std::optional<double> lower_bound,
                         const std::optional<TrajectoryError>& error, bool is_robust = false) {
  std::string rows =
      row("cost", "{:.9g}", cost) + row("gap", "{}", describe_gap(cost, lower_bound, is_robust));
  if (error) {
    const double metres = error->translation_rmse;
    rows += row("error", "{}{:.3g} degrees from the reference (RMS over {} poses)",
                std::isnan(metres) ? "" : fmt::format("{:.3g} m and ", metres),
                error->rotation_rmse * 180 / std::numbers::pi, error->poses);
  }
  return rows;
}

std::string relaxation_rows(const Outcome& outcome) {
  std::string rows;
  if (outcome.eigenvalue) {
    rows += row("eigenvalue", "{:.3g}, the certificate's least, with a residual of {:.2g}",
                outcome.eigenvalue->value, outcome.eigenvalue->residual);
  }
  if (outcome.rank) rows += row("rank", "{}, the highest that was solved at", *outcome.rank);
  return rows;
}

std::string method_rows(const Report& report) {
  std::string rows;
  if (const std::optional<Fit>& fit = report.fit) {
    rows +=
        row("residual", "{:.5g}{} RMS over {} observations, from {:.5g} at the start",
            fit->rms_error, fit->in_pixels ? " px" : "", fit->observations, fit->initial_rms_error);
  }
  if (const std::optional<LoopClosures>& loops = report.loop_closures) {
    rows += row("outliers", "{} of {} loop closures rejected: those of weight 0 in edges.csv",
                loops->total - loops->kept, loops->total);
  }
  if (report.sparsity.kept < report.sparsity.entries) {
    rows += row("sparsity", "{:.1f}% of the Laplacians' entries were uploaded",
                100 * report.sparsity.share());
  }
  return rows;
}

std::string team_row(const Report& report) {
  std::uint64_t poses = 0;
  for (const MemberReport& agent : report.agents) poses += agent.poses;
  return row("team", "{} robot{}{}, {} poses{}", report.agents.size(),
             report.agents.size() == 1 ? "" : "s", report.server ? " and a server" : "", poses,
             report.solved_poses ? fmt::format(", solved as {}", *report.solved_poses) : "");
}

std::string bytes_row(std::uint64_t sent, TransportsUsed used) {
  return row("bytes", "{} sent{}{}", format_bytes(sent), used.name().empty() ? "" : " over ",
             used.name());
}

std::string bytes_row(const Report& report) {
  TransportsUsed used;
  for (const LinkReport& link : report.links) used.add(link.transports);
  return bytes_row(report.bytes.sent, used);
}

std::string bytes_row(const MemberRecord& record) {
  std::uint64_t sent = 0;
  TransportsUsed used;
  for (const net::TrafficRow& traffic : record.traffic.rows) {
    sent += traffic.sent;
    used.add({.tcp = traffic.used_tcp, .udp = traffic.used_udp});
  }
  return bytes_row(sent, used);
}

std::string advice_rows(const Report& report) {
  std::string rows;
  if (const std::optional<Updates>& updates = report.updates) {
    rows += row("updates", "{}, of which {} took in new measurements, in a median of {} hops",
                report.epochs, updates->count, updates->median_hops);
  } else if (report.epochs > 1) {
    rows += row("epochs", "{}: the team changed on the way", report.epochs);
  }
  if (!report.unplaced.empty()) {
    rows += row("unplaced", "{}: not connected to the rest, so solved in another frame",
                fmt::join(report.unplaced, ", "));
  } else if (report.components > 1) {
    rows += row("components", "{}, with no edge between them", report.components);
  }
  if (!report.hint.empty()) rows += row("hint", "{}", report.hint);
  return rows;
}

}  // namespace

std::string format_bytes(std::uint64_t bytes) {
  constexpr double kRoundsToAThousand = 999.5;
  auto amount = static_cast<double>(bytes);
  for (const char* unit : {"B", "kB", "MB"}) {
    if (amount < kRoundsToAThousand) return fmt::format("{:.3g} {}", amount, unit);
    amount /= 1000;
  }
  return fmt::format("{:.1f} GB", amount);
}

std::string format_summary(const Report& report, const std::filesystem::path& folder) {
  return outcome_rows(report.outcome, report.loop_closures.has_value()) +
         quality_rows(report.cost, report.outcome.lower_bound, report.error,
                      report.loop_closures.has_value()) +
         relaxation_rows(report.outcome) + method_rows(report) + team_row(report) +
         advice_rows(report) + row("iterations", "{}", report.iterations) +
         row("hops", "{} (messages that had to wait on one another)", report.hops) +
         bytes_row(report) + row("time", "{:.2f} s", report.seconds) +
         row("files", "{}: report.html, report.json, {}, {} and a .tum for each robot",
             folder.string(), report.fit ? report.fit->solution : "solution.g2o",
             report.fit ? "points.ply" : "edges.csv");
}

std::string format_summary(const MemberRecord& record, const std::filesystem::path& folder) {
  return outcome_rows(reported_outcome(record)) + relaxation_rows(record.outcome) +
         bytes_row(record) + row("time", "{:.2f} s", record.seconds) +
         row("files", "{}.*, which covey merge joins with the other members'",
             (folder / record.name()).string());
}

std::string format_summary(const Evaluation& evaluation) {
  return row("status", "{}", evaluation.status()) + row("reason", "{}", evaluation.reason) +
         quality_rows(evaluation.cost, evaluation.lower_bound, evaluation.error);
}

}  // namespace covey
