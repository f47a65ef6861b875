// A program written for the release 179ed44. It uses every call, type, field and enumerator of that
// release's headers. Never edit it: if it stops compiling or passing, users' programs do too.
//
//   released_179ed44 KEYS      KEYS is tests/released/179ed44/keys; it writes in the current folder

#include <arpa/inet.h>
#include <covey/constraint.h>
#include <covey/mapper.h>
#include <covey/pose.h>
#include <covey/solve.h>
#include <covey/status.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <optional>
#include <random>
#include <stdexcept>
#include <string>
#include <thread>
#include <type_traits>
#include <vector>

#ifndef COVEY_API
#error "covey/constraint.h must define COVEY_API"
#endif

#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__, __LINE__)

namespace {

namespace fs = std::filesystem;
using covey::planar_pose;
using covey::pose_key;
using covey::Status;

template <class Actual, class Expected>
constexpr bool kIs = std::is_same_v<Actual, Expected>;

static_assert(kIs<std::underlying_type_t<Status>, std::uint8_t>);
static_assert(Status::kCertified == Status{0} && Status::kVerified == Status{1} &&
              Status::kConverged == Status{2} && Status::kPartial == Status{3} &&
              Status::kStopped == Status{4} && Status::kFailed == Status{5});
static_assert(kIs<covey::Key, std::uint64_t>);
static_assert(kIs<covey::Trajectory, std::vector<covey::Vertex>>);
static_assert(kIs<covey::SettingsByName, std::map<std::string, std::string>>);
static_assert(kIs<covey::InformationMatrix,
                  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign, 6, 6>>);
static_assert(kIs<decltype(covey::Pose::rotation), Eigen::Matrix3d>);
static_assert(kIs<decltype(covey::Pose::translation), Eigen::Vector3d>);
static_assert(kIs<decltype(covey::MapperState::cost), std::optional<double>>);
static_assert(kIs<decltype(covey::MapperState::epoch), std::uint32_t>);
static_assert(kIs<decltype(covey::MapperState::hops), std::uint32_t>);
static_assert(kIs<decltype(covey::MapperState::waiting), std::size_t>);
static_assert(kIs<decltype(covey::MapperOptions::mission), std::uint64_t>);
static_assert(!std::is_copy_constructible_v<covey::Mapper>);
static_assert(!std::is_copy_assignable_v<covey::Mapper>);
static_assert(pose_key(1, 7) == 0x6200000000000007);

constexpr double kQuarterTurn = 1.5707963267948966;
constexpr unsigned kSteps = 10;

void check(bool holds, const char* claim, int line) {
  if (!holds) throw std::logic_error("line " + std::to_string(line) + ": " + claim);
}

template <class Error>
bool throws(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error&) {
    return true;
  }
  return false;
}

bool eventually(const std::function<bool()>& holds) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
  while (!holds()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return true;
}

bool is_near(const covey::Pose& a, const covey::Pose& b, double tolerance = 1e-9) {
  for (int row = 0; row < 3; ++row) {
    if (!(std::abs(a.translation(row) - b.translation(row)) <= tolerance)) return false;
    for (int column = 0; column < 3; ++column) {
      if (!(std::abs(a.rotation(row, column) - b.rotation(row, column)) <= tolerance)) return false;
    }
  }
  return true;
}

/// Returns a free loopback address whose port is below those that outgoing connections take.
std::string free_address() {
  static unsigned port = 10000 + (std::random_device()() % 20000);
  for (int attempt = 0; attempt < 1000; ++attempt) {
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_port = htons(++port);
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    const int probe = socket(AF_INET, SOCK_STREAM, 0);
    const bool is_free = bind(probe, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0;
    close(probe);
    if (is_free) return "tcp://127.0.0.1:" + std::to_string(port);
  }
  throw std::runtime_error("no loopback port is free");
}

covey::Constraint planar(covey::Key from, covey::Key to, double x, double y, double heading = 0) {
  return {from, to, planar_pose(x, y, heading), covey::information_from_sigmas(2, 0.1, 0.01)};
}

covey::Constraint step(unsigned robot, unsigned index, double length = 1) {
  return planar(pose_key(robot, index), pose_key(robot, index + 1), length, 0);
}

void use_poses() {
  const covey::Pose identity;
  CHECK(identity.rotation(0, 0) == 1 && is_near(identity, planar_pose(0, 0, 0)));

  const covey::Pose a = planar_pose(1, 2, kQuarterTurn);
  CHECK(a.translation.x() == 1 && a.translation.y() == 2 && a.translation.z() == 0);
  CHECK(a.rotation(1, 0) == 1 && a.rotation(0, 1) == -1 && a.rotation(2, 2) == 1);
  CHECK(is_near(covey::Pose{a.rotation, a.translation}, a));

  const covey::Pose b = planar_pose(3, 0, 0);
  CHECK(is_near(a * b, planar_pose(1, 5, kQuarterTurn)));
  CHECK(is_near(covey::between(a, a * b), b));
  CHECK(is_near(covey::inverse(a), planar_pose(-2, 1, -kQuarterTurn)));

  const covey::Vertex vertex{4, a};
  CHECK(vertex.key == 4 && is_near(vertex.pose, a) && covey::Vertex().key == 0);
}

void use_constraints() {
  const covey::InformationMatrix flat = covey::information_from_sigmas(2, 0.5, 0.25);
  CHECK(flat.rows() == 3 && flat.cols() == 3);
  CHECK(flat(0, 0) == 4 && flat(1, 1) == 4 && flat(2, 2) == 16 && flat(0, 1) == 0);
  const covey::InformationMatrix solid = covey::information_from_sigmas(3, 0.5, 0.25);
  CHECK(solid.rows() == 6 && solid.cols() == 6 && solid(2, 2) == 4 && solid(3, 3) == 16);
  CHECK(throws<std::invalid_argument>([] { covey::information_from_sigmas(4, 1, 1); }));

  const covey::Constraint unset;
  CHECK(unset.from == 0 && unset.to == 0 && unset.information.size() == 0);
  const covey::Constraint edge{1, 2, planar_pose(3, 0, 0), flat};
  CHECK(edge.from == 1 && edge.to == 2 && edge.relative.translation.x() == 3);
}

/// Three steps of 1 m and a closure of 3.4 m share the error equally: each is off by 0.1 m, which
/// is one standard deviation, so the least cost is 4.
void use_solve() {
  const covey::SolvedGraph unset;
  CHECK(unset.status == Status::kFailed && unset.cost == 0 && !unset.lower_bound);

  std::vector<covey::Constraint> graph{planar(0, 1, 1, 0), planar(1, 2, 1, 0), planar(2, 3, 1, 0),
                                       planar(0, 3, 3.4, 0)};
  const covey::SolvedGraph solved = covey::solve(graph);
  CHECK(solved.status == Status::kCertified && !solved.reason.empty());
  CHECK(std::abs(solved.cost - 4) < 1e-3 && std::abs(solved.lower_bound.value() - 4) < 1e-3);
  CHECK(solved.is_kept == std::vector<bool>(4, true));
  CHECK(solved.poses.size() == 4 && solved.poses[3].key == 3);
  CHECK(is_near(solved.poses[0].pose, {}));
  CHECK(is_near(solved.poses[3].pose, planar_pose(3.3, 0, 0), 1e-3));

  CHECK(covey::solve(graph, {{"certify", "power"}}).status == Status::kVerified);
  CHECK(covey::solve(graph, {{"certify", "none"}}).status == Status::kConverged);
  CHECK(covey::solve(graph, {{"init", "random"}, {"max_iterations", "0"}}).status ==
        Status::kStopped);
  CHECK(throws<std::invalid_argument>([&] { covey::solve(graph, {{"no_such_setting", "1"}}); }));
  CHECK(throws<std::invalid_argument>([] { covey::solve({}); }));

  std::vector<covey::Constraint> spatial = graph;
  for (covey::Constraint& edge : spatial) {
    edge.information = covey::information_from_sigmas(3, 0.1, 0.01);
  }
  CHECK(std::abs(covey::solve(spatial).cost - 4) < 1e-3);

  graph.push_back(planar(0, 2, -20, 30, 2));
  const covey::SettingsByName robust{{"robust", "on"}};
  CHECK(covey::solve(graph, robust).is_kept == std::vector<bool>{true, true, true, true, false});
}

/// Two robots drive side by side, 2 m apart, and see each other at both ends. Bo's steps are 12 cm
/// too long, so the loop has an error to share out.
void use_a_team() {
  const covey::Teammate first{"ada", free_address()};
  covey::Teammate second;
  second.name = "bo";
  second.address = free_address();

  std::atomic<int> updates{0};
  std::atomic<bool> saw_the_end{false};
  covey::MapperOptions options;
  CHECK(options.folder == "covey-out" && options.mission == 0 && !options.insecure);
  options.robots = {first, second};
  options.settings = {{"gap", "1e-6"}, {"patience", "60s"}};
  options.mission = 7;
  options.folder = "team";
  options.name = first.name;
  covey::Mapper ada(options);
  options.name = second.name;
  options.on_update = [&](const covey::MapperState& state) {
    ++updates;
    if (state.has_ended) saw_the_end = true;
  };
  covey::Mapper bo(options);

  for (const covey::MapperState& early : {covey::MapperState(), ada.state()}) {
    CHECK(early.status == Status::kConverged && !early.reason.empty());
    CHECK(early.epoch == 0 && early.hops == 0 && !early.cost && !early.lower_bound);
    CHECK(early.missing.empty() && early.waiting == 0 && !early.has_ended);
    CHECK(is_near(early.team_from_odometry, {}));
  }

  ada.add_odometry(step(0, 0));
  ada.add_loop_closure(planar(pose_key(0, kSteps), pose_key(1, kSteps), 0, 2));
  CHECK(ada.state().waiting == 1);
  for (unsigned i = 1; i < kSteps; ++i) ada.add_odometry(step(0, i));
  for (unsigned i = 0; i < kSteps; ++i) bo.add_odometry(step(1, i, 1.12));
  bo.add_loop_closure(planar(pose_key(1, 0), pose_key(0, 0), 0, -2));
  CHECK(ada.state().waiting == 0);
  CHECK(throws<std::invalid_argument>([&] { ada.add_odometry(step(1, 0)); }));
  CHECK(throws<std::invalid_argument>([&] { ada.add_loop_closure(step(1, 0)); }));

  ada.close();
  const covey::MapperState last = bo.finish();
  CHECK(ada.finish().status == Status::kCertified);
  CHECK(last.status == Status::kCertified && last.has_ended && last.missing.empty());
  CHECK(last.epoch > 0 && last.hops > 0 && updates > 1 && saw_the_end);
  CHECK(std::abs(last.cost.value() - 6.54) < 0.05);
  CHECK(std::abs(last.lower_bound.value() - last.cost.value()) < 1e-3);

  const covey::Mapper& reader = bo;
  const covey::Trajectory path = reader.trajectory();
  CHECK(path.size() == kSteps + 1 && path.back().key == pose_key(1, kSteps));
  const covey::Pose seen = covey::between(ada.trajectory().back().pose, path.back().pose);
  CHECK(is_near(seen, planar_pose(0, 2, 0), 0.1));
  const covey::Pose by_odometry = planar_pose(1.12 * kSteps, 0, 0);
  CHECK(is_near(reader.team_from_odometry() * by_odometry, path.back().pose, 1e-6));
  CHECK(is_near(reader.state().team_from_odometry, reader.team_from_odometry()));
  CHECK(fs::exists("team/ada.record.json") && fs::exists("team/bo.tum"));
  CHECK(throws<std::runtime_error>([&] { bo.add_odometry(step(1, kSteps)); }));
}

void use_a_team_with_a_missing_robot() {
  std::atomic<bool> was_told{false};
  covey::MapperOptions options;
  options.name = "ada";
  options.robots = {{"ada", free_address()}, {"bo", free_address()}};
  options.settings = {{"patience", "200ms"}, {"linger", "0s"}};
  options.folder = "partial";
  options.on_notice = [&](const std::string& sentence) {
    if (sentence.find("bo") != std::string::npos) was_told = true;
  };
  covey::Mapper ada(options);
  ada.add_odometry(step(0, 0));
  const covey::MapperState last = ada.finish();
  CHECK(last.status == Status::kPartial && last.missing == std::vector<std::string>{"bo"});
  CHECK(eventually([&] { return was_told.load(); }));
}

/// The journal is as the released library wrote it.
void use_a_journal() {
  covey::MapperOptions options;
  options.name = "ada";
  options.robots = {{"ada", free_address()}};
  options.mission = 0x2a;
  options.folder = "journal";
  options.on_notice = [](const std::string&) {};
  fs::create_directory(options.folder);
  std::ofstream(options.folder / "ada.journal")
      << "# covey journal, format 1, team 000000000000002a\n"
         "EDGE_SE2 6989586621679009792 6989586621679009793 1 0 0 4 0 0 4 0 16 # odometry\n"
         "EDGE_SE2 6989586621679009793 6989586621679009794 1 0 0 4 0 0 4 0 16 # odometry\n"
         "EDGE_SE2 6989586621679009792 6989586621679009795 3 0 0 4 0 0 4 0 16 # loop closure\n";
  {
    covey::Mapper ada(options);
    CHECK(ada.trajectory().size() == 3 && ada.state().waiting == 1);
    CHECK(throws<std::invalid_argument>([&] { ada.add_odometry(step(0, 0, 5)); }));
    ada.add_odometry(step(0, 2));
    ada.stop();
    CHECK(ada.state().status == Status::kStopped && ada.state().has_ended);
  }
  options.robots = {{"ada", free_address()}};
  covey::Mapper ada(options);
  CHECK(ada.finish().status == Status::kCertified && ada.trajectory().size() == 4);
  CHECK(is_near(ada.trajectory().back().pose, planar_pose(3, 0, 0), 1e-3));
}

void use_a_team_file(const fs::path& keys) {
  std::string public_key;
  std::ifstream(keys / "robot0.pub") >> public_key;
  fs::copy_file(keys / "robot0.key", "ada.key");
  fs::permissions("ada.key", fs::perms::owner_read);
  const std::string listed = free_address();
  std::ofstream("team.toml") << "format = 1\nid = '2a'\n[[agent]]\nname = 'ada'\nposes = ['a']\n"
                             << "address = '" << listed << "'\npublic_key = '" << public_key
                             << "'\n";

  covey::MapperOptions options;
  options.name = "ada";
  options.team_file = "team.toml";
  options.folder = "keyed";
  options.listen = free_address();
  const auto join = [](const covey::MapperOptions& given) { const covey::Mapper robot(given); };
  CHECK(throws<std::invalid_argument>([&] { join(options); }));
  options.key_file = "ada.key";
  covey::Mapper ada(options);

  // It listens where it was told to, and so not at the address of the team file.
  covey::MapperOptions other;
  other.name = "bo";
  other.folder = "other";
  other.robots = {{"bo", options.listen}};
  CHECK(throws<std::runtime_error>([&] { join(other); }));
  other.robots = {{"bo", listed}};
  other.insecure = true;
  join(other);

  ada.add_odometry(step(0, 0));
  CHECK(ada.finish().status == Status::kCertified && fs::exists("keyed/ada.tum"));
}

}  // namespace

int main(int argc, char** argv) try {
  CHECK(argc == 2);
  const fs::path keys = fs::absolute(argv[1]);
  fs::remove_all("released_179ed44.out");
  fs::create_directory("released_179ed44.out");
  fs::current_path("released_179ed44.out");

  use_poses();
  use_constraints();
  use_solve();
  use_a_team();
  use_a_team_with_a_missing_robot();
  use_a_journal();
  use_a_team_file(keys);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "released_179ed44: %s\n", error.what());
  return 1;
}
