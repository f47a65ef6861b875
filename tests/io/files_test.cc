#include <sys/resource.h>
#include <sys/stat.h>

#include <csignal>
#include <iterator>
#include <system_error>
#include <thread>

#include "common/graph/generate.h"
#include "common/io/atomic_file.h"
#include "common/io/edges_csv.h"
#include "common/io/g2o.h"
#include "common/io/trajectory_file.h"
#include "common/io/tum.h"
#include "tests/support/expect.h"
#include "tests/support/poses.h"
#include "tests/support/temp_dir.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

auto count_entries(const TempDir& folder) {
  return std::distance(fs::directory_iterator(folder.path()), {});
}

auto fails_with(const std::string& text) {
  return testing::ThrowsMessage<std::system_error>(testing::HasSubstr(text));
}

/// While it lives, writes past `bytes` into a file fail, as they would on a full disk.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  FileSizeLimit(const FileSizeLimit&) = delete;
  FileSizeLimit& operator=(const FileSizeLimit&) = delete;
  ~FileSizeLimit() {
    setrlimit(RLIMIT_FSIZE, &before_);
    static_cast<void>(std::signal(SIGXFSZ, handler_));
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

TEST(ReadFile, NamesWhatIsWrongWithThePath) {
  const TempDir folder;
  EXPECT_THAT([&] { read_file(folder / "a"); },
              is_refused_with("/a: cannot read it: No such file"));
  EXPECT_THAT([&] { read_file(folder.path()); }, is_refused_with("Is a directory"));
}

TEST(ReadFile, ReadsAPipeToItsEnd) {
  const TempDir folder;
  const std::string content(300'000, 'x');
  ASSERT_EQ(mkfifo((folder / "pipe").c_str(), 0600), 0);
  const std::jthread writer([&] { folder.write("pipe", content); });
  EXPECT_EQ(read_file(folder / "pipe"), content);
}

TEST(AtomicFile, ReplacesAFileAlsoThroughALink) {
  const TempDir folder;
  write_atomically(folder.write("a", "old"), "");
  EXPECT_EQ(read_file(folder / "a"), "");
  fs::create_symlink("a", folder / "link");
  write_atomically(folder / "link", "new", Durability::kScratch);
  EXPECT_EQ(read_file(folder / "a"), "new");
  EXPECT_EQ(count_entries(folder), 2);
}

TEST(AtomicFile, StagedFilesAppearOnlyOnCommit) {
  const TempDir folder;
  StagedFiles files;
  files.add(folder.write("a", "old"), "new a");
  files.add(folder / "b", "new b");
  EXPECT_EQ(read_file(folder / "a"), "old");
  EXPECT_FALSE(fs::exists(folder / "b"));
  files.commit();
  EXPECT_EQ(read_file(folder / "a") + read_file(folder / "b"), "new anew b");
}

TEST(AtomicFile, AFullDiskLeavesEveryOldFileWhole) {
  const TempDir folder;
  const fs::path small = folder.write("small", "old");
  const fs::path large = folder.write("large", "old");
  const auto write_both = [&] {
    const FileSizeLimit limit(100);
    StagedFiles files;
    files.add(small, "new");
    files.add(large, std::string(1000, 'x'));
    files.commit();
  };
  EXPECT_THAT(write_both, fails_with("cannot write " + large.string() + ": File too large"));
  EXPECT_EQ(read_file(small) + read_file(large), "oldold");
  EXPECT_EQ(count_entries(folder), 2);
}

TEST(AtomicFile, RefusesAPlaceThatCannotHoldAFile) {
  const TempDir folder;
  ASSERT_EQ(mkfifo((folder / "pipe").c_str(), 0600), 0);
  EXPECT_THAT([&] { write_atomically(folder / "pipe", "x"); }, fails_with("not a regular file"));
  EXPECT_THAT([&] { write_atomically(folder.path(), "x"); }, fails_with("Is a directory"));
  EXPECT_THAT([&] { write_atomically(folder / "a/b", "x"); }, fails_with("a/b: No such file"));
}

TEST(Tum, KeepsALargeIdExactly) {
  const Trajectory poses{{6989586621679009793U, planar_pose(1, 2.5, 0)}};
  EXPECT_EQ(format_tum(poses), "6989586621679009793 1 2.5 0 0 0 0 1\n");
  EXPECT_EQ(distance(parse_tum(format_tum(poses), "f"), poses), 0);
}

TEST(Tum, TimestampsOfSymbolKeysCanBeIndicesAndStillGiveTheIds) {
  const Trajectory a{{6989586621679009793U, Pose{}}};
  const Trajectory b{{7061644215716937729U, Pose{}}};
  EXPECT_EQ(format_tum_by_index(a), "# id = timestamp + 6989586621679009792\n1 0 0 0 0 0 0 1\n");
  const Trajectory both{a[0], b[0]};
  EXPECT_EQ(distance(parse_tum(format_tum_by_index(a) + format_tum_by_index(b), "f"), both), 0);
  EXPECT_EQ(format_tum_by_index(both), format_tum(both));
}

TEST(Tum, TakesWholeTimestampsInAnyNotationAndNoOthers) {
  const Trajectory poses = parse_tum("# t x y z\n1.2e+01 0 0 0 0 0 0 1\n3.000 0 0 0 0 0 0 1", "f");
  EXPECT_EQ(distance(poses, {{3, Pose{}}, {12, Pose{}}}), 0);
  for (const std::string time : {"1305031102.17", "-1", "6.989586621679009793e18"}) {
    EXPECT_THAT([&] { parse_tum(time + " 0 0 0 0 0 0 1", "f"); },
                is_refused_with("f:1: the timestamp '" + time + "' is not a pose's id"));
  }
  EXPECT_THAT([] { parse_tum("1 0 0 0 0 0 0 1 0 0 0 1", "f"); },
              is_refused_with("needs 8 values, but has 12"));
}

TEST(TrajectoryFile, TellsTheFormatFromTheContent) {
  const TempDir folder;
  for (const int dimension : {2, 3}) {
    const PoseGraph graph = generate_mission({.dimension = dimension, .robots = 1}).graph;
    const std::string unweighted_edge = "EDGE_SE2 0 1 1 0 0\n";
    for (const std::string& text :
         {format_g2o(graph) + unweighted_edge, format_tum(graph.vertices)}) {
      const Trajectory poses = read_trajectory(folder.write("poses", text), dimension);
      EXPECT_LT(distance(poses, graph.vertices), 1e-12);
    }
  }
}

TEST(TrajectoryFile, AReferenceWithRealTimesIsMatchedInOrderIfItHasEveryPose) {
  const TempDir folder;
  const auto file =
      folder.write("truth", "1305031102.17 1 0 0 0 0 0 1\n1305031102.21 2 0 0 0 0 0 1");
  Warnings warnings;
  EXPECT_EQ(distance(read_reference(file, 3, {7, 9}, warnings),
                     {{7, planar_pose(1, 0, 0)}, {9, planar_pose(2, 0, 0)}}),
            0);
  EXPECT_EQ(warnings.size(), 1);
  EXPECT_THAT([&] { read_reference(file, 3, {7, 8, 9}, warnings); },
              is_refused_with("not a pose's id"));
}

TEST(TrajectoryFile, RefusesWhatCannotBeAnEstimate) {
  const TempDir folder;
  const auto reading = [&](const char* text) {
    return [&folder, text] { read_trajectory(folder.write("poses", text), 2); };
  };
  EXPECT_THAT(reading("# none"), is_refused_with("it has no poses"));
  EXPECT_THAT(reading("EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1"), is_refused_with("it has no vertices"));
  EXPECT_THAT(reading("4 0 0 1 0 0 0 1"), is_refused_with("pose 4 is out of the plane"));
  EXPECT_THAT(reading("4 0 0 0 1 0 0 0"), is_refused_with("pose 4 is out of the plane"));
}

TEST(EdgesCsv, ListsEachEdgesCostInOrder) {
  const PoseGraph graph{.measurements = {{.from = 7, .to = 3, .tau = 2}, {.from = 3, .to = 3}}};
  EXPECT_EQ(format_edges_csv(graph, {{3, Pose{}}, {7, planar_pose(1.5, 0, 0)}}),
            "from,to,residual,weight\n7,3,4.5,1\n3,3,0,1\n");
}

}  // namespace
}  // namespace covey
