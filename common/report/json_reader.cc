#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

#include "common/base/errors.h"
#include "common/report/json.h"
#include "common/report/transports_used.h"

namespace covey {
namespace {

using Json = nlohmann::ordered_json;

template <class Number = double>
std::optional<Number> optional_number(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<Number>());
}

/// JSON has no NaN or infinity; they were written as null.
double number(const Json& json) {
  return optional_number(json).value_or(std::numeric_limits<double>::quiet_NaN());
}

SettingValue decode_setting(const Json& json) {
  if (json.is_string()) return json.get<std::string>();
  if (json.is_number_integer()) return json.get<std::int64_t>();
  return json.get<double>();
}

TeamIdentity decode_team(const Json& json) {
  TeamIdentity team{.id = json.at("id"),
                    .agents = json.at("agents"),
                    .has_server = json.at("has_server"),
                    .hub = optional_number<MemberId>(json.at("hub"))};
  for (const auto& setting : json.at("settings").items()) {
    team.settings.push_back({setting.key(), decode_setting(setting.value())});
  }
  if (team.agents.empty() || !std::ranges::all_of(team.agents, is_safe_name)) {
    throw InputError("its agents' names are not valid");
  }
  return team;
}

std::optional<Eigenvalue> decode_eigenvalue(const Json& json) {
  const std::optional<double> value = optional_number(json.value("eigenvalue", Json()));
  if (!value) return std::nullopt;
  return Eigenvalue{*value, number(json.at("eigenvalue_residual"))};
}

/// The eigenvalue and the rank may be absent.
Outcome decode_outcome(const Json& json) {
  const Json& own = json.contains("among_the_rest") ? json.at("among_the_rest") : json;
  const std::optional<Status> status = parse_status(own.at("status").get<std::string>());
  if (!status) throw InputError("its status is unknown");
  return {.status = *status,
          .reason = own.at("reason"),
          .lower_bound = optional_number(json.at("lower_bound")),
          .certified_cost = optional_number(json.at("certified_cost")),
          .eigenvalue = decode_eigenvalue(json),
          .rank = optional_number<int>(json.value("relaxation_rank", Json()))};
}

MemberRecord decode_record(const Json& json) {
  if (json.at("format") != kRecordFormat) {
    throw InputError(fmt::format("it has format {}, and this version reads format {}",
                                 json.at("format").dump(), kRecordFormat));
  }
  MemberRecord record{
      .team = decode_team(json.at("team")),
      .member_id = json.at("rank"),
      .outcome = decode_outcome(json),
      .epochs = json.value("epochs", 1U),
      .missing = json.value("missing", std::vector<MemberId>()),
      .incarnations = json.value("lives", std::map<MemberId, std::uint64_t>()),
      .pid = json.at("pid"),
      .peak_memory_bytes = json.at("peak_memory_bytes"),
      .poses = json.at("poses"),
      .public_poses = json.at("public_poses"),
      .solved_poses = optional_number<std::uint64_t>(json.value("solved_poses", Json())),
      .hops = json.at("hops"),
      .seconds = json.at("seconds"),
      .traffic = {.rejected = json.at("rejected")},
      .updates = json.value("updates", UpdateHops())};
  if (const Json sparsity = json.value("sparsity", Json()); !sparsity.is_null()) {
    record.sparsity = {sparsity.at("kept"), sparsity.at("entries")};
  }
  for (const Json& phase : json.at("phases")) {
    record.phases.push_back(
        {phase.at("name"), phase.at("iterations"), phase.at("hops"), phase.at("seconds")});
  }
  for (const Json& point : json.at("trace")) {
    record.trace.push_back({point.at("iteration"), point.at("hops"), point.at("bytes"),
                            point.at("seconds"), number(point.at("cost")),
                            number(point.at("gradient_norm"))});
  }
  for (const Json& row : json.at("traffic")) {
    const TransportsUsed used = TransportsUsed::parse(row.value("transport", ""));
    record.traffic.rows.push_back({.phase = row.at("phase"),
                                   .peer = row.at("peer"),
                                   .messages = row.at("messages"),
                                   .sent = row.at("sent"),
                                   .received = row.at("received"),
                                   .resent = row.at("resent"),
                                   .dropped = row.at("dropped"),
                                   .used_tcp = used.tcp,
                                   .used_udp = used.udp});
  }
  const auto outsider = [&](MemberId id) { return id >= record.team.members(); };
  if (outsider(record.member_id) || std::ranges::any_of(record.missing, outsider) ||
      std::ranges::any_of(record.traffic.rows, outsider, &net::TrafficRow::peer)) {
    throw InputError("it names a member outside its team");
  }
  return record;
}

}  // namespace

MemberRecord parse_record(std::string_view json, std::string_view file) {
  try {
    return decode_record(Json::parse(json));
  } catch (const std::exception& error) {
    throw InputError(fmt::format("{}: not a usable record of a run: {}", file, error.what()));
  }
}

std::vector<std::string> agents_in_report(std::string_view json) {
  try {
    const auto skip_trace = [](int /*depth*/, Json::parse_event_t event, const Json& parsed) {
      return event != Json::parse_event_t::key || parsed != "trace";
    };
    const Json report = Json::parse(json, skip_trace);
    std::vector<std::string> names;
    for (const Json& agent : report.at("agents")) names.push_back(agent.at("name"));
    return names;
  } catch (const Json::exception&) {
    return {};
  }
}

}  // namespace covey
