#include <gmock/gmock.h>

#include <cmath>
#include <filesystem>
#include <limits>

#include "common/graph/cost.h"
#include "common/graph/generate.h"
#include "common/graph/partition.h"
#include "common/io/atomic_file.h"
#include "common/io/g2o.h"
#include "common/net/memory_network.h"
#include "common/report/json.h"
#include "common/report/member_files.h"
#include "common/report/output.h"
#include "common/report/recorder.h"
#include "common/report/summary.h"
#include "common/report/tally.h"
#include "tests/support/expect.h"
#include "tests/support/finished_team.h"
#include "tests/support/poses.h"
#include "tests/support/temp_dir.h"

namespace covey {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::FieldsAre;
using testing::HasSubstr;

TeamIdentity two_agents_and_a_server() {
  return {.id = "c0ffee",
          .agents = {"ann", "bob"},
          .has_server = true,
          .hub = 2,
          .settings = {{"method", "newton"}, {"gap", 1e-5}, {"seed", std::int64_t{7}}}};
}

TEST(Names, AreSafeAsFileNames) {
  for (const char* name : {"robot0", "A", "left-arm_2"}) EXPECT_TRUE(is_safe_name(name)) << name;
  for (const char* name : {"", "..", "a/b", "-rf", "a b", "a.input", "é"}) {
    EXPECT_FALSE(is_safe_name(name)) << name;
  }
  EXPECT_FALSE(is_safe_name(std::string(65, 'a')));
}

TEST(Summary, GivesBytesInThreeDigits) {
  EXPECT_EQ(format_bytes(999), "999 B");
  EXPECT_EQ(format_bytes(1250), "1.25 kB");
  EXPECT_EQ(format_bytes(999'999), "1 MB");
  EXPECT_EQ(format_bytes(12'300'000'000), "12.3 GB");
}

TEST(Summary, TellsEvidenceFromProof) {
  Report report{.outcome = {.status = Status::kVerified, .eigenvalue = {{-2e-7, 1e-4}}, .rank = 5},
                .cost = 10};
  EXPECT_THAT(format_summary(report, "out"),
              testing::AllOf(HasSubstr("verified: "), HasSubstr("evidence, not proof"),
                             HasSubstr("no lower bound"), HasSubstr("eigenvalue  -2e-07"),
                             HasSubstr("rank        5")));
  report.outcome = {.status = Status::kConverged, .lower_bound = 9};
  EXPECT_THAT(format_summary(report, "out"),
              HasSubstr("0.1 of the cost: no solution costs less than 9"));
}

TEST(Progress, SurvivesEncoding) {
  EXPECT_THAT(decode_progress(encode_progress({"optimise", 3, 0.1, 4096})),
              FieldsAre("optimise", 3, 0.1, 4096));
  EXPECT_THAT(decode_progress(encode_progress({})), FieldsAre("start", 0, std::nullopt, 0));
}

TEST(Recorder, AddsUpRepeatedPhasesAndBooksTrafficUnderThem) {
  net::MemoryNetwork network(3);
  net::Transport& transport = network.transport(0);
  MemberRecord record{.team = two_agents_and_a_server()};
  std::uint32_t hops = 0;
  Recorder recorder(record, transport, [&] { return hops; });

  hops = 2;
  recorder.step();
  recorder.begin_phase(phase::kOptimise);
  transport.send(1, net::Channel::kNeighbour, {.payload = std::string(10, 'x')});
  network.transport(1).send(0, net::Channel::kNeighbour, {.payload = std::string(100, 'x')});
  network.transport(2).send(0, net::Channel::kFromHub, {.payload = std::string(1000, 'x')});
  hops = 5;
  recorder.iteration(9, 3);
  recorder.begin_phase(phase::kCertify);
  hops = 6;
  recorder.begin_phase(phase::kOptimise);
  hops = 10;
  recorder.iteration(8, 1);
  recorder.finish();

  using testing::_;
  EXPECT_THAT(record.phases,
              ElementsAre(FieldsAre("start", 1, 2, _), FieldsAre("optimise", 2, 7, _),
                          FieldsAre("certify", 0, 1, _)));
  // A neighbour's bytes are in the neighbour's own trace; the server's are in nobody else's.
  EXPECT_THAT(record.trace,
              ElementsAre(FieldsAre(1, 5, 1010, _, 9, 3), FieldsAre(2, 10, 1010, _, 8, 1)));
  EXPECT_THAT(transport.traffic().rows,
              testing::Contains(FieldsAre("optimise", 1, 1, 10, _, 0, 0, false, false)));
}

TEST(Recorder, NumbersTracePointsByAllIterationsSoFar) {
  net::MemoryNetwork network(3);
  MemberRecord record{.team = two_agents_and_a_server()};
  Recorder recorder(record, network.transport(0), [] { return 0; });
  recorder.step();
  recorder.begin_phase(phase::kOptimise);
  for (int tick = 0; tick < 4; ++tick) recorder.step();
  recorder.iteration(9, 3);
  EXPECT_THAT(record.trace, ElementsAre(testing::Field(&TracePoint::iteration, 5)));
}

std::vector<MemberRecord> talkative_team() {
  const TeamIdentity team = two_agents_and_a_server();
  const Outcome outcome{Status::kCertified, "Proved.", 0.1, 0.2};
  const std::vector<PhaseRecord> phases = {{"start", 1, 4, 0.5}, {"optimise", 1, 3, 0.25}};
  return {
      {.team = team,
       .member_id = 0,
       .outcome = outcome,
       .hops = 7,
       .phases = phases,
       .trace = {{1, 6, 40, 0.7, 5, 2}},
       .traffic = {{{"start", 1, 1, 1, 2}, {"start", 2, 1, 10}, {"optimise", 2, 2, 20, 0, 5, 7}}}},
      {.team = team,
       .member_id = 1,
       .outcome = outcome,
       .hops = 7,
       .phases = phases,
       .trace = {{1, 7, 2, 0.7, 5, 2}},
       .traffic = {{{"start", 0, 1, 2, 1}}}},
      {.team = team,
       .member_id = 2,
       .outcome = outcome,
       .hops = 8,
       .traffic = {{{"optimise", 0, 3, 300, 30}}}}};
}

TEST(Tally, AddsUpLinksPhasesAndTrace) {
  using testing::_;
  const Report report = tally(talkative_team());
  EXPECT_THAT(report.bytes, FieldsAre(333, 30, 300, 5, 7));
  EXPECT_THAT(
      report.links,
      ElementsAre(FieldsAre("ann", "bob", 1, 1, _, _), FieldsAre("ann", "server", 3, 30, _, _),
                  FieldsAre("bob", "ann", 1, 2, _, _), FieldsAre("server", "ann", 3, 300, _, _)));
  EXPECT_THAT(report.links[1].phases,
              ElementsAre(testing::Pair("optimise", 20), testing::Pair("start", 10)));
  EXPECT_EQ(report.hops, 8);
  EXPECT_THAT(report.phases, ElementsAre(FieldsAre(FieldsAre("start", 1, 4, _), 13, 10),
                                         FieldsAre(FieldsAre("optimise", 1, 4, _), 320, 20)));
  EXPECT_THAT(report.trace, ElementsAre(FieldsAre(1, 7, 42, _, 5, 2)));
  ASSERT_TRUE(report.server);
  EXPECT_EQ(report.server->bytes_received, 30);
}

TEST(Tally, NamesTheTransportsOfEachLinkFromStoredRecords) {
  std::vector<MemberRecord> records = talkative_team();
  records[0].traffic.rows[0].used_udp = true;
  records[0].traffic.rows[1].used_tcp = true;
  records[0].traffic.rows[2].used_udp = true;
  records[1].traffic.rows[0].used_tcp = true;
  for (MemberRecord& record : records) record = parse_record(format_json(record), "a.json");
  const Report report = tally(records);
  std::vector<std::string_view> names(report.links.size());
  for (std::size_t k = 0; k < names.size(); ++k) names[k] = report.links[k].transports.name();
  EXPECT_THAT(names, ElementsAre("udp", "udp+tcp", "tcp", ""));
  EXPECT_THAT(format_json(report), HasSubstr(R"("transport": "udp+tcp")"));
  EXPECT_THAT(format_json(records[2]), testing::Not(HasSubstr("transport")));
  EXPECT_THAT(format_summary(report, "out"), HasSubstr("333 B sent over udp+tcp\n"));
  EXPECT_THAT(format_summary(records[2], "out"), HasSubstr("300 B sent\n"));
}

TEST(Tally, TakesTheWorstStatus) {
  std::vector<MemberRecord> records = talkative_team();
  records[1].outcome = {Status::kStopped, "Alone."};
  const Report report = tally(records);
  EXPECT_EQ(report.outcome.status, Status::kStopped);
  EXPECT_EQ(report.outcome.reason, "Alone.");
  EXPECT_EQ(report.outcome.lower_bound, std::nullopt);
}

TEST(Tally, FollowsAgentsThatWentAtTheirOwnPace) {
  using testing::_;
  std::vector<MemberRecord> records = talkative_team();
  records.pop_back();
  for (MemberRecord& record : records) {
    record.team = {.agents = {"ann", "bob"}};
    record.traffic.rows.resize(1);
  }
  records[0].phases = {{"start", 1, 4}, {"optimise", 150, 9}};
  records[0].hops = 13;
  records[0].trace = {{120, 8, 40, 0.1, 5, 2}};
  records[1].phases = {{"start", 1, 3}, {"optimise", 210, 8}};
  records[1].trace = {{100, 7, 1, 0.1, 6, 2}, {200, 10, 2, 0.2, 4, 1}};
  const Report report = tally(records);
  EXPECT_EQ(report.iterations, 210);
  EXPECT_THAT(report.bytes, FieldsAre(3, 0, 0, 0, 0));
  EXPECT_THAT(report.phases, ElementsAre(FieldsAre(FieldsAre("start", 1, 4, _), 3, 0),
                                         FieldsAre(FieldsAre("optimise", 210, 9, _), 0, 0)));
  EXPECT_THAT(report.trace,
              ElementsAre(FieldsAre(120, 8, 41, _, 6, 2), FieldsAre(200, 10, 42, _, 4, 1)));
}

TEST(Record, SurvivesJson) {
  MemberRecord record = talkative_team().front();
  record.outcome.reason = "A \"quoted\"\nreason.";
  record.outcome.eigenvalue = Eigenvalue{-1e-7, 1e-3};
  record.outcome.rank = 6;
  record.team.hub.reset();
  record.trace.push_back({2, 9, 80, 1, 1e22, 0.1});
  record.trace[0].gradient_norm = std::numeric_limits<double>::quiet_NaN();
  const std::string json = format_json(record);
  const MemberRecord read = parse_record(json, "a.json");
  EXPECT_EQ(format_json(read), json);
  EXPECT_EQ(read.team.settings, record.team.settings);
  EXPECT_EQ(read.outcome.reason, record.outcome.reason);
  EXPECT_EQ(read.outcome.certified_cost, 0.2);
  EXPECT_THAT(read.outcome.eigenvalue, testing::Optional(FieldsAre(-1e-7, 1e-3)));
  EXPECT_EQ(read.outcome.rank, 6);
  EXPECT_EQ(read.team.hub, std::nullopt);
  EXPECT_THAT(read.trace.at(1), FieldsAre(2, 9, 80, 1, 1e22, 0.1));
  EXPECT_TRUE(std::isnan(read.trace.at(0).gradient_norm));
}

TEST(Record, IsRefusedIfDamaged) {
  const std::string json = format_json(talkative_team().front());
  const auto reading_with = [&](const std::string& from, const std::string& to) {
    return [=] { parse_record(std::string(json).replace(json.find(from), from.size(), to), "a"); };
  };
  EXPECT_THAT(reading_with("\"format\": 1", "\"format\": 2"), is_refused_with("has format 2"));
  EXPECT_THAT(reading_with("\"rank\": 0", "\"rank\": 3"), is_refused_with("outside its team"));
  EXPECT_THAT(reading_with("\"ann\"", "\"../ann\""), is_refused_with("names"));
  EXPECT_THAT(reading_with("\"certified\"", "\"great\""), is_refused_with("status"));
  EXPECT_THAT([&] { parse_record(json.substr(0, json.size() / 2), "a.json"); },
              is_refused_with("a.json: not a usable record"));
}

/// A team that has found the ground truth, in a frame of its own, and has a proof for its cost.
class FinishedRun : public testing::Test {
 protected:
  FinishedRun() { finish(3); }

  void finish(int robots) {
    const Mission mission = generate_mission({.robots = 3, .poses_per_robot = 27});
    graph = mission.graph;
    truth = mission.ground_truth;
    graph.measurements.push_back(graph.measurements.front());
    for (int repeat = 0; repeat < 2; ++repeat) {
      graph.measurements.push_back(graph.measurements.front());
      graph.measurements.back().from = truth.back().key;
    }
    true_cost = cost(graph, truth);

    const Ownership ownership = cut_into_runs(graph, robots);
    shares = make_shares(graph, ownership, robots);
    TeamIdentity team{.id = "1", .settings = {{"gap", 1e-5}}};
    for (int robot = 0; robot < robots; ++robot) team.agents.push_back("r" + std::to_string(robot));
    members.assign(robots, {.record = {.team = team,
                                       .outcome = {Status::kCertified, "Proved.", true_cost * 0.999,
                                                   true_cost * 1.001}}});
    for (const Vertex& vertex : moved(planar_pose(5, -3, 1), truth)) {
      const MemberId owner = *ownership.owner(vertex.key);
      members[owner].record.member_id = owner;
      members[owner].trajectory.push_back(vertex);
      ++members[owner].record.poses;
    }
  }

  void write_members() const {
    for (const Share& share : shares) write_member(members[share.robot], share.graph, dir.path());
  }

  auto reading() const {
    return [this] { read_members({dir.path()}); };
  }

  PoseGraph graph;
  Trajectory truth;
  double true_cost = 0;
  std::vector<Share> shares;
  std::vector<MemberOutput> members;
  TempDir dir;
};

TEST_F(FinishedRun, MergesIntoTheInputsFrame) {
  const Result result = merge(graph, members);
  EXPECT_EQ(result.report.outcome.status, Status::kCertified);
  EXPECT_NEAR(result.report.cost, true_cost, 1e-9 * true_cost);
  const Pose input_from_truth = graph.vertices[0].pose * inverse(truth[0].pose);
  EXPECT_LT(distance(result.solution, moved(input_from_truth, truth)), 1e-9);
  EXPECT_EQ(result.trajectories.at(2).size(), 27);
}

TEST_F(FinishedRun, IsNotCertifiedBeyondItsProof) {
  members[1].trajectory[3].pose.translation.x() += 10;
  const Outcome outcome = merge(graph, members).report.outcome;
  EXPECT_EQ(outcome.status, Status::kConverged);
  EXPECT_THAT(outcome.reason, HasSubstr("does not cover"));
}

TEST_F(FinishedRun, IsNotCertifiedOnAMembersWordAlone) {
  for (MemberOutput& member : members) member.record.outcome.certified_cost.reset();
  EXPECT_EQ(merge(graph, members).report.outcome.status, Status::kConverged);
}

TEST_F(FinishedRun, FailsOnANaN) {
  members[1].trajectory[3].pose.translation.x() = std::numeric_limits<double>::quiet_NaN();
  EXPECT_THROW(merge(graph, members), std::runtime_error);
}

TEST_F(FinishedRun, IsRebuiltFromFilesWithSharedEdgesOnceAndRepeatsKept) {
  write_members();
  const FinishedTeam team = read_members({dir.path()});
  EXPECT_EQ(team.graph.measurements.size(), graph.measurements.size());
  const Result result = merge(team.graph, team.members);
  EXPECT_NEAR(result.report.cost, true_cost, 1e-9 * true_cost);
  EXPECT_LT(distance(result.solution, merge(graph, members).solution), 1e-9);
}

TEST_F(FinishedRun, NamesAMissingOrRepeatedMember) {
  EXPECT_THAT(reading(), is_refused_with("no NAME.record.json"));
  write_members();
  EXPECT_THAT([&] { read_members({dir.path(), dir.path()}); },
              is_refused_with("two records of r0"));
  fs::remove(dir / "r1.record.json");
  EXPECT_THAT(reading(), is_refused_with("the record of r1 is missing"));
}

TEST_F(FinishedRun, AcceptsRecordsThatDifferInOrLackASettingOfTheirOwn) {
  const std::vector<NamedSetting> shared = members[0].record.team.settings;
  const auto give = [&](MemberId id, const char* transport) {
    std::vector<NamedSetting>& settings = members[id].record.team.settings;
    settings.insert(settings.begin(), {"transport", transport});
  };
  give(0, "auto");
  give(2, "tcp");
  write_members();
  EXPECT_THAT(reading(), is_refused_with("transport is auto and tcp"));
  EXPECT_EQ(read_records({dir.path()}, {"transport"}).members[0].record.team.settings, shared);
}

TEST_F(FinishedRun, RefusesAMemberOfAnotherRun) {
  const auto spoiled_by = [&](auto spoil) {
    finish(3);
    spoil();
    write_members();
    return reading();
  };
  EXPECT_THAT(spoiled_by([&] { members[2].record.team.id = "2"; }),
              is_refused_with("r0 and r2 are not from the same run"));
  EXPECT_THAT(spoiled_by([&] { members[2].record.team.settings[0].value = 0.1; }),
              is_refused_with("gap is 1e-05 and 0.1"));
  EXPECT_THAT(spoiled_by([&] { members[2].record.outcome.lower_bound = 1; }),
              is_refused_with("different bounds"));
  EXPECT_THAT(spoiled_by([&] { members[2].trajectory.pop_back(); }), is_refused_with("26 poses"));
  EXPECT_THAT(spoiled_by([&] { shares[2].graph.measurements.pop_back(); }),
              is_refused_with("disagree on the edges from pose 80"));
}

TEST_F(FinishedRun, ReplacesALargerTeamsFilesAndNoOthers) {
  ResultWriter(graph).write(merge(graph, members), dir.path());
  dir.write("mine.tum", "the user's own");
  finish(2);
  const Result result = merge(graph, members);
  ResultWriter(graph).write(result, dir.path());

  std::vector<std::string> files;
  for (const auto& entry : fs::directory_iterator(dir.path())) {
    files.push_back(entry.path().filename());
  }
  EXPECT_THAT(files, testing::UnorderedElementsAre("solution.g2o", "edges.csv", "report.json",
                                                   "report.html", "r0.tum", "r1.tum", "mine.tum"));
  const PoseGraph written = read_g2o(dir / "solution.g2o");
  EXPECT_NEAR(cost(written, written.vertices), result.report.cost, 1e-12 * true_cost);
}

TEST_F(FinishedRun, LeavesEarlierFilesWholeIfOneCannotBeWritten) {
  dir.write("solution.g2o", "earlier");
  fs::create_directory(dir / "edges.csv");
  EXPECT_THROW(ResultWriter(graph).write(merge(graph, members), dir.path()), std::system_error);
  EXPECT_EQ(read_file(dir / "solution.g2o"), "earlier");
  EXPECT_EQ(std::distance(fs::directory_iterator(dir.path()), {}), 2);
}

TEST(OutputFolder, IsCheckedWithoutBeingMade) {
  const TempDir dir;
  check_output_folder(dir / "new/deeper");
  EXPECT_TRUE(fs::is_empty(dir.path()));
  const fs::path file = dir.write("file", "");
  EXPECT_THAT([&] { check_output_folder(file / "below"); }, is_refused_with("Not a directory"));
}

}  // namespace
}  // namespace covey
