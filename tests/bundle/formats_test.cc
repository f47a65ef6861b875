#include "common/scene_io/formats.h"

#include <gmock/gmock.h>

#include <sstream>
#include <string>

#include "common/io/text.h"
#include "common/scene/generate.h"
#include "common/scene/residuals.h"
#include "common/scene/shares.h"
#include "common/scene_io/files.h"
#include "tests/bundle/dense.h"
#include "tests/support/data.h"
#include "tests/support/expect.h"
#include "tests/support/temp_dir.h"

namespace covey {
namespace {

using testing::EndsWith;
using testing::HasSubstr;

const std::string kBal =
    "2 2 3\n1 0 5 -6\n0 1 1.5 2\n0 0 3 4\n"
    "0\n0\n0\n1\n2\n3\n500\n0.1\n0.01\n"
    "0 0 0 4 5 6 400 0 0\n\n"
    "0 0 -9\n1 1 -8\n";

const ColmapModel kNames{"cameras.txt", "images.txt", "points3D.txt"};
const ColmapModel kColmap{
    "# Number of cameras: 3\n7 PINHOLE 640 480 500 510 320 240\n"
    "2 RADIAL 64 48 50 32 24 0.1 0.01\n9 SIMPLE_PINHOLE 1 1 1 0 0\n",
    "5 1 0 0 0 1 2 3 7 my photo #1.jpg\n1 2 -1 3 4 30 5 6 -1 7 8 10\n"
    "8 1 0 0 0 0 0 0 2 blind.jpg\n\n"
    "3 1 0 0 0 0 0 1 2 b.jpg\n9 9 10\n",
    "# Number of points: 3\n30 0 0 5 1 2 3 0.5 5 1\n10 1 1 6 4 5 6 0.5 5 3 3 0\n99 7 7 7 9 9 9 "
    "-1\n"};

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

/// What a team that moves nothing makes of a scene.
Scene through_shares(const Scene& scene, int robots) {
  std::vector<Scene> shares = make_shares(scene, robots);
  for (Scene& share : shares) share = parse_scene(format_scene(share), "share");
  return join_shares(shares);
}

TEST(Bal, IsReadAndWrittenInItsOwnOrder) {
  const Scene scene = parse_bal(kBal, "a.txt");
  EXPECT_EQ(scene.frames[1].pose.translation, Vector3(-4, -5, -6));
  EXPECT_EQ(scene.lenses[0].parameters, Vector3(500, 0.1, 0.01));
  EXPECT_EQ(format_bal(through_shares(scene, 2)),
            "2 2 3\n1 0 5 -6\n0 1 1.5 2\n0 0 3 4\n0\n0\n0\n1\n2\n3\n500\n0.1\n0.01\n"
            "0\n0\n0\n4\n5\n6\n400\n0\n0\n0\n0\n-9\n1\n1\n-8\n");
}

TEST(Bal, FaultsAreRefusedWithLineAndCause) {
  const auto refuses = [](const std::string& text, const std::string& message) {
    EXPECT_THAT([&] { parse_bal(text, "a.txt"); }, is_refused_with(message));
  };
  refuses("", "a.txt is empty");
  refuses("VERTEX_SE2 0 0 0 0\n", "a.txt:1: a BAL file begins with its counts");
  refuses("2 2 3\n1 0 5 -6\n", "a.txt:2: the file ends after 1 of its 3 observations");
  refuses("2 2 3\n1 0 5", "a.txt:2: an observation needs 4 values: the file is truncated");
  refuses(kBal.substr(0, kBal.size() - 3),
          "the file ends after 1 of its 2 points: it is truncated");
  refuses(replaced(kBal, "2 2 3", "2 2 4000000000"),
          "a.txt:1: the counts are larger than the file");
  refuses(replaced(kBal, "2 2 3", "2 2 4"), "a.txt:5: an observation needs 4 values");
  refuses(replaced(kBal, "1 0 5", "2 0 5"), "a.txt:2: camera index 2 is out of range");
  refuses(replaced(kBal, "0 1 1.5", "0 7 1.5"), "a.txt:3: point index 7 is out of range");
  refuses(replaced(kBal, "500", "nan"), "a.txt:11: 'nan' is not a finite number");
  refuses(kBal + "1\n", "there is more after the last of the 2 points");
}

TEST(Colmap, AllThatTheModelHeldSurvivesTheTeam) {
  const ColmapModel written = format_colmap(through_shares(parse_colmap(kColmap, kNames), 3));
  EXPECT_THAT(written.cameras,
              EndsWith("2 RADIAL 64 48 50 32 24 0.1 0.01\n7 PINHOLE 640 480 500 510 320 240\n"
                       "9 SIMPLE_PINHOLE 1 1 1 0 0\n"));
  EXPECT_THAT(written.images,
              EndsWith("3 1 0 0 0 0 0 1 2 b.jpg\n9 9 10\n"
                       "5 1 0 0 0 1 2 3 7 my photo #1.jpg\n1 2 -1 3 4 30 5 6 -1 7 8 10\n"
                       "8 1 0 0 0 0 0 0 2 blind.jpg\n\n"));
  EXPECT_THAT(written.points, testing::ContainsRegex("\n10 1 1 6 4 5 6 [0-9.]+ 3 0 5 3\n"
                                                     "30 0 0 5 1 2 3 [0-9.]+ 5 1\n"
                                                     "99 7 7 7 9 9 9 -1\n"));
  EXPECT_EQ(format_colmap(parse_colmap(written, kNames)).images, written.images);
}

TEST(Colmap, FaultsAreRefusedWithFileLineAndCause) {
  const auto refuses = [](std::string ColmapModel::* file, const std::string& from,
                          const std::string& to, const std::string& message) {
    ColmapModel model = kColmap;
    model.*file = replaced(model.*file, from, to);
    EXPECT_THAT([&] { parse_colmap(model, kNames); }, is_refused_with(message));
  };
  const auto cameras = &ColmapModel::cameras;
  const auto images = &ColmapModel::images;
  const auto points = &ColmapModel::points;
  refuses(cameras, "RADIAL", "FOV", "cameras.txt:3: the camera model 'FOV' is unknown");
  refuses(cameras, " 0.01", "", "cameras.txt:3: RADIAL needs 7 values, but has 6");
  refuses(cameras, "2 RADIAL", "7 RADIAL", "cameras.txt:3: camera 7 is already on line 2");
  refuses(images, "3 7 my", "3 4 my", "images.txt:1: camera 4 is not in cameras.txt");
  refuses(images, "4 30", "4 31", "images.txt:2: point 31 is not in points3D.txt");
  refuses(images, "9 9 10\n", "9 9",
          "images.txt:6: a keypoint needs 3 values, but has 2: the line is truncated");
  refuses(images, "9 9 10\n", "",
          "points3D.txt:3: the track of point 10 has keypoint 0 of image 3");
  refuses(images, "5 1 0", "5 0 0", "images.txt:1: the quaternion is zero");
  refuses(points, "0.5 5 1", "0.5 5 77", "points3D.txt:2: the track of point 30 has keypoint 77");
  refuses(points, "99 7 7 7 9 9 9 -1\n", "", "points3D.txt:1: the count of 3 points is larger");
  refuses(points, "1 2 3", "1 2 300", "points3D.txt:2: 300 is not a colour");
}

TEST(Colmap, TheErrorsOfARealModelAreThoseThatItStates) {
  COVEY_SKIP_WITHOUT_DATA();
  const Scene scene = read_scene(data_path("bundle/colmap-crane/images.txt"));
  const auto error_of_a_point = [](const std::string& points) {
    std::istringstream fields(points.substr(points.find("\n3568 ")));
    double value = 0;
    for (int k = 0; k < 8; ++k) fields >> value;
    return value;
  };
  EXPECT_NEAR(error_of_a_point(format_colmap(scene).points),
              error_of_a_point(read_text(data_path("bundle/colmap-crane/points3D.txt"))), 0.02);
}

TEST(NativeScene, KeepsEveryKindAndRefusesFaults) {
  for (const SceneKind kind : {SceneKind::kCameras, SceneKind::kScans, SceneKind::kObjects}) {
    const Scene scene = generate_scene({.kind = kind, .frames = 7, .landmarks_per_frame = 3}).scene;
    const Scene again = through_shares(scene, 3);
    EXPECT_LT(distance(estimate_of(scene), estimate_of(again)), 1e-14);
    EXPECT_NEAR(cost(again, estimate_of(again)) / cost(scene, estimate_of(scene)), 1, 1e-12);
  }
  const auto refuses = [](const std::string& text, const std::string& message) {
    EXPECT_THAT([&] { parse_scene("SCENE scans\n" + text, "a"); }, is_refused_with(message));
  };
  refuses("FRAME 1 0 0 0 0 0 0 1\n", "a:2: the file ends without END");
  refuses("FRAME 1 0 0 0 0 0 0 1\nSEEN 1 4 0 1 2 3\nEND\n", "a:3: landmark 4 is not in the lines");
  refuses("LANDMARK 2 0 0 0 0 0 0\nLANDMARK 2 0 0 0 0 0 0\n", "a:3: id 2 follows 2");
  refuses("LENS 0 BAL 0 0 1 0 0 0 0\n", "a:2: 'LENS' does not belong here in a scene of scans");
}

TEST(Shares, HoldOnlyWhatTheirFramesSee) {
  const Scene scene = generate_scene({.frames = 20, .landmarks_per_frame = 5}).scene;
  for (const Scene& share : make_shares(scene, 4)) {
    EXPECT_EQ(share.frames.size(), 5);
    EXPECT_EQ(share.lenses.size(), 5);
    std::vector<bool> is_seen(share.landmarks.size());
    for (const Observation& seen : share.observations) is_seen[seen.landmark] = true;
    EXPECT_THAT(is_seen, testing::Each(true));
  }
  EXPECT_THAT([&] { make_shares(scene, 21); },
              is_refused_with("21 agents cannot share 20 cameras"));
  EXPECT_THAT([&] { join_shares({scene, scene}); }, is_refused_with("two robots have frame 0"));
}

TEST(SceneFiles, AreToldFromPoseGraphsAndFromBinaryModels) {
  const TempDir folder;
  EXPECT_TRUE(looks_like_scene(folder.write("a.txt", kBal)));
  EXPECT_FALSE(looks_like_scene(folder.write("a.g2o", "VERTEX_SE2 0 0 0 0\n")));
  folder.write("cameras.bin", "");
  EXPECT_THAT([&] { read_scene(folder.path()); }, is_refused_with("is a binary COLMAP model"));
  EXPECT_THAT(
      format_ply({{1, {.translation = {1, 2, 3}}, {4, 5, 6}}}),
      testing::AllOf(HasSubstr("element vertex 1\n"), EndsWith("end_header\n1 2 3 4 5 6\n")));
}

}  // namespace
}  // namespace covey
