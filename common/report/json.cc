#include "common/report/json.h"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>
#include <type_traits>

namespace covey {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kReportFormat = 1;

template <class Number>
  requires std::is_arithmetic_v<Number>
Json encode(Number number) {
  return number;
}

template <class T>
Json encode(const std::optional<T>& value);

Json encode(const std::vector<NamedSetting>& settings) {
  Json json = Json::object();
  for (const NamedSetting& setting : settings) {
    std::visit([&](const auto& value) { json[setting.name] = value; }, setting.value);
  }
  return json;
}

Json encode(const TrajectoryError& error) {
  return {{"poses", error.poses},
          {"translation_rmse", error.translation_rmse},
          {"rotation_rmse_degrees", error.rotation_rmse * 180 / std::numbers::pi}};
}

Json encode(const PhaseRecord& phase) {
  return {{"name", phase.name},
          {"iterations", phase.iterations},
          {"hops", phase.hops},
          {"seconds", phase.seconds}};
}

Json encode(const PhaseReport& phase) {
  Json json = encode(phase.record);
  json["bytes"] = phase.bytes;
  json["uploaded"] = phase.uploaded;
  return json;
}

Json encode(const MemberReport& member) {
  return {{"name", member.name},
          {"pid", member.pid},
          {"poses", member.poses},
          {"public_poses", member.public_poses},
          {"bytes_sent", member.bytes_sent},
          {"bytes_received", member.bytes_received},
          {"peak_memory_bytes", member.peak_memory_bytes}};
}

Json with_transport(Json json, TransportsUsed used) {
  if (!used.name().empty()) json["transport"] = used.name();
  return json;
}

Json encode(const LinkReport& link) {
  return with_transport({{"from", link.from},
                         {"to", link.to},
                         {"messages", link.messages},
                         {"bytes", link.bytes},
                         {"phases", link.phases}},
                        link.transports);
}

Json encode(const CentralBytes& bytes) {
  return {{"problem", bytes.problem}, {"solution", bytes.solution}};
}

Json encode(const ByteTotals& bytes) {
  return {{"sent", bytes.sent},
          {"uploaded", bytes.uploaded},
          {"downloaded", bytes.downloaded},
          {"resent", bytes.resent},
          {"dropped", bytes.dropped}};
}

Json encode(const Sparsity& sparsity) {
  if (sparsity.entries == 0) return {};
  return {{"kept", sparsity.kept}, {"entries", sparsity.entries}, {"share", sparsity.share()}};
}

Json encode(const LoopClosures& loops) {
  return {{"kept", loops.kept}, {"rejected", loops.total - loops.kept}};
}

Json encode(const Updates& updates) {
  return {{"count", updates.count},
          {"median_hops", updates.median_hops},
          {"most_hops", updates.max_hops}};
}

Json encode(const Fit& fit) {
  return {{"observations", fit.observations},
          {"initial_rms_error", fit.initial_rms_error},
          {"rms_error", fit.rms_error},
          {"huber_cost", encode(fit.huber_cost)},
          {"solution", fit.solution}};
}

Json encode(const net::TrafficRow& row) {
  return with_transport({{"phase", row.phase},
                         {"peer", row.peer},
                         {"messages", row.messages},
                         {"sent", row.sent},
                         {"received", row.received},
                         {"resent", row.resent},
                         {"dropped", row.dropped}},
                        {.tcp = row.used_tcp, .udp = row.used_udp});
}

Json encode(const TeamIdentity& team) {
  return {{"id", team.id},
          {"agents", team.agents},
          {"has_server", team.has_server},
          {"hub", encode(team.hub)},
          {"settings", encode(team.settings)}};
}

template <class T>
Json encode(const std::optional<T>& value) {
  return value ? encode(*value) : Json();
}

template <class T>
Json encode(const std::vector<T>& items) {
  Json json = Json::array();
  for (const T& item : items) json.push_back(encode(item));
  return json;
}

Json eigenvalue_keys(const std::optional<Eigenvalue>& found) {
  return {{"eigenvalue", found ? Json(found->value) : Json()},
          {"eigenvalue_residual", found ? Json(found->residual) : Json()}};
}

/// The keys that open every report.
Json result_heading(std::string_view status, const std::string& reason, double cost,
                    std::optional<double> lower_bound) {
  return {{"format", kReportFormat},
          {"status", status},
          {"reason", reason},
          {"cost", cost},
          {"lower_bound", encode(lower_bound)},
          {"gap", lower_bound ? Json(relative_gap(cost, *lower_bound)) : Json()}};
}

std::string dump(const Json& json) {
  // A file's name need not be UTF-8.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

/// Formats a real as the JSON library does: null unless finite, and never as a whole number.
std::string real_text(double number) {
  if (!std::isfinite(number)) return "null";
  const std::string text = fmt::format("{}", number);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

/// `json` with the key "trace" added. A trace may have tens of thousands of points, so they go
/// straight to text, one to a line.
std::string dump(const Json& json, const std::vector<TracePoint>& trace) {
  std::string text = dump(json);
  text.resize(text.rfind("\n}"));
  text += ",\n  \"trace\": [";
  for (const TracePoint& point : trace) {
    text += &point == trace.data() ? "\n    " : ",\n    ";
    text += fmt::format(
        R"({{"iteration": {}, "hops": {}, "bytes": {}, "seconds": {}, "cost": {}, "gradient_norm": {}}})",
        point.iteration, point.hops, point.bytes, real_text(point.seconds), real_text(point.cost),
        real_text(point.gradient_norm));
  }
  text += "\n  ]\n}\n";
  return text;
}

}  // namespace

std::string format_json(const Report& report) {
  const Outcome& outcome = report.outcome;
  Json json =
      result_heading(status_name(outcome.status), outcome.reason, report.cost, outcome.lower_bound);
  json.update(eigenvalue_keys(outcome.eigenvalue));
  json.update({{"rank", encode(outcome.rank)},
               {"iterations", report.iterations},
               {"hops", report.hops},
               {"epochs", report.epochs},
               {"updates", encode(report.updates)},
               {"solved_poses", encode(report.solved_poses)},
               {"missing", report.missing},
               {"seconds", report.seconds},
               {"bytes", encode(report.bytes)},
               {"central_bytes", encode(report.central_bytes)},
               {"rejected_packets", report.rejected},
               {"sparsity", encode(report.sparsity)},
               {"loop_closures", encode(report.loop_closures)},
               {"fit", encode(report.fit)},
               {"components", report.components},
               {"unplaced", report.unplaced},
               {"hint", report.hint.empty() ? Json() : Json(report.hint)},
               {"trajectory_error", encode(report.error)},
               {"settings", encode(report.settings)},
               {"phases", encode(report.phases)},
               {"agents", encode(report.agents)},
               {"server", encode(report.server)},
               {"links", encode(report.links)}});
  return dump(json, report.trace);
}

std::string format_json(const Evaluation& evaluation) {
  Json json = result_heading(evaluation.status(), evaluation.reason, evaluation.cost,
                             evaluation.lower_bound);
  json["trajectory_error"] = encode(evaluation.error);
  json["settings"] = encode(evaluation.settings);
  return dump(json);
}

std::string format_json(const MemberRecord& record) {
  const Outcome reported = reported_outcome(record);
  Json json = {{"format", kRecordFormat},
               {"team", encode(record.team)},
               {"rank", record.member_id},
               {"status", status_name(reported.status)},
               {"reason", reported.reason},
               {"epochs", record.epochs},
               {"missing", record.missing},
               {"lives", record.incarnations},
               {"lower_bound", encode(record.outcome.lower_bound)},
               {"certified_cost", encode(record.outcome.certified_cost)}};
  if (!record.missing.empty()) {
    json["among_the_rest"] = {{"status", status_name(record.outcome.status)},
                              {"reason", record.outcome.reason}};
  }
  json.update(eigenvalue_keys(record.outcome.eigenvalue));
  json.update({{"relaxation_rank", encode(record.outcome.rank)},
               {"pid", record.pid},
               {"peak_memory_bytes", record.peak_memory_bytes},
               {"poses", record.poses},
               {"public_poses", record.public_poses},
               {"solved_poses", encode(record.solved_poses)},
               {"hops", record.hops},
               {"updates", record.updates},
               {"seconds", record.seconds},
               {"phases", encode(record.phases)},
               {"traffic", encode(record.traffic.rows)},
               {"sparsity", encode(record.sparsity)},
               {"rejected", record.traffic.rejected}});
  return dump(json, record.trace);
}

}  // namespace covey
