#include "common/mesh/ply.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <string>
#include <tuple>

#include "common/graph/random.h"
#include "tests/support/expect.h"

namespace covey {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string kText =
    "ply\nformat ascii 1.0\ncomment x y z\nelement vertex 3\nproperty float x\n"
    "property uchar red\nproperty double y\nproperty int16 z\nproperty list uchar float uv\n"
    "property float nx\nproperty float ny\nproperty float nz\nproperty float time\n"
    "element face 1\nproperty list uchar int vertex_indices\nproperty int label\n"
    "element camera 1\nproperty float x\nend_header\n"
    "0.5 255 2 3 2 0.10 nan 0 0 1 7.50\n"
    "1  007\t0 0 0 NaN NaN NaN 8\n"
    "0 1 1 -4 0 1 0 0 9\n"
    "3 0 1 2 -1\n"
    "1.000\n";

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

/// A face before its vertex, which has a label between its coordinates.
std::string binary(bool is_big, const std::string& x, const std::string& y, const std::string& z) {
  const auto ordered = [&](std::string bytes) {
    if (!is_big) std::ranges::reverse(bytes);
    return bytes;
  };
  return "ply\nformat binary_"s + (is_big ? "big" : "little") +
         "_endian 1.0\nelement face 1\nproperty list ushort uchar vertex_index\nelement vertex 1\n"
         "property float x\nproperty uchar label\nproperty double y\nproperty short "
         "z\nend_header\n" +
         ordered("\0\2"s) + "\0\0"s + ordered(x) + "\n" + ordered(y) + ordered(z);
}

/// At (1.5, -2, -3).
std::string binary(bool is_big) {
  return binary(is_big, "\x3F\xC0\0\0"s, "\xC0\0\0\0\0\0\0\0"s, "\xFF\xFD");
}

std::string written(const PlyFile& ply) {
  Warnings warnings;
  return ply.format(1, warnings);
}

auto reading(const std::string& bytes) {
  return [bytes] { return PlyFile(bytes, "m.ply").mesh().positions.size(); };
}

TEST(Ply, ReadsText) {
  const PlyFile ply(kText, "m.ply", kStampNames);
  EXPECT_THAT(ply.mesh().positions,
              ElementsAre(Vector3(0.5, 2, 3), Vector3(1, 0, 0), Vector3(0, 1, -4)));
  EXPECT_EQ(ply.mesh().normals.at(2), Vector3(1, 0, 0));
  EXPECT_THAT(ply.mesh().sides, ElementsAre(Link(0, 1), Link(1, 2), Link(2, 0)));
  EXPECT_THAT(ply.stamps().values, ElementsAre(7.5, 8, 9));
  EXPECT_EQ(PlyFile(replaced(kText, "vertex_indices", "corners"), "m.ply").mesh().sides,
            ply.mesh().sides);
}

TEST(Ply, ChangesOnlyPositionsAndNormalsInText) {
  std::string windows;
  for (const char c : kText) windows += c == '\n' ? "\r\n" : std::string(1, c);
  for (const std::string& text : {kText, windows}) {
    PlyFile ply(text, "m.ply");
    ply.mesh().positions[0] = {1.0 / 3, 1.0 / 3, -6.7};
    ply.mesh().normals[0] = {0.6, 0.8, 0};
    EXPECT_EQ(written(ply), replaced(text, "0.5 255 2 3 2 0.10 nan 0 0 1",
                                     "0.33333334 255 0.3333333333333333 -7 2 0.10 nan 0.6 0.8 0"));
  }
  EXPECT_EQ(written(PlyFile("\xEF\xBB\xBF" + kText, "m.ply")), kText);
}

TEST(Ply, ChangesOnlyPositionsInEitherByteOrder) {
  for (const bool is_big : {false, true}) {
    PlyFile ply(binary(is_big), "m.ply");
    EXPECT_THAT(ply.mesh().positions, ElementsAre(Vector3(1.5, -2, -3)));
    ply.mesh().positions[0] = {-2, 1.5, 258};
    EXPECT_EQ(written(ply), binary(is_big, "\xC0\0\0\0"s, "\x3F\xF8\0\0\0\0\0\0"s, "\1\2"));
  }
}

TEST(Ply, SaysWhenATypeCannotHoldAPosition) {
  PlyFile ply(kText, "m.ply");
  ply.mesh().positions[1].x() = 5e6 + 0.2;
  Warnings warnings;
  ply.format(0.01, warnings);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("by up to 0.2")));
  ply.mesh().positions[1].z() = 40000;
  EXPECT_THAT([&] { written(ply); }, is_refused_with("vertex 2 moves to z = 40000"));
}

TEST(Ply, NamesTheLineAndTheCause) {
  for (const auto& [from, to, message] :
       std::vector<std::tuple<const char*, const char*, const char*>>{
           {"ply", "obj", "m.ply:1: this is not a PLY file"},
           {"ascii", "binary", "m.ply:2: unknown format 'binary'"},
           {"format ascii 1.0\n", "", "no format line"},
           {"vertex 3", "vertex -3", "m.ply:4: '-3' is not a count"},
           {"vertex 3", "vertex 18446744073709551615", "m.ply:4: the count of 'vertex'"},
           {"vertex 3", "vertex 0", "m.ply:4: the header declares no vertices"},
           {"int16", "half", "m.ply:8: unknown type 'half'"},
           {"double y", "double w", "m.ply:4: the vertices have no number 'y'"},
           {"double y", "double x", "m.ply:7: a second property 'x'"},
           {"end_header\n", "", "m.ply:19: unknown keyword '0.5'"},
           {"0.5 255", "nan 255", "m.ply:20: vertex 1 of 3: x is nan"},
           {"0.5 255", "0,5 255", "m.ply:20: vertex 1 of 3: '0,5' is not a number"},
           {" 7.50", "", "m.ply:20: vertex 1 of 3: the line has fewer values"},
           {" 7.50", " 7 5", "m.ply:20: vertex 1 of 3: the line has more values"},
           {"3 0 1 2", "3 0 1 3", "m.ply:23: face 1 of 1: it names vertex 3"},
           {"3 0 1 2", "3 0 -1 2", "it names vertex -1"},
           {"3 0 1 2", "-3 0 1 2", "-3 is not the length of a list"},
           {"3 0 1 2", "1e20 0 1 2", "longer than the file"},
           {"1.000\n", "", "m.ply:24: camera 1 of 1: the file ends here"},
           {"1.000\n", "1\n2\n", "m.ply:25: there is more data"},
       }) {
    EXPECT_THAT(reading(replaced(kText, from, to)), is_refused_with(message));
  }
}

TEST(Ply, NamesTheByte) {
  const std::string bytes = binary(true);
  EXPECT_THAT(reading(replaced(bytes, "\x3F\xC0", "\x7F\xC0")),
              is_refused_with("m.ply: byte " + std::to_string(bytes.size() - 15) +
                              ": vertex 1 of 1: x is nan"));
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_THAT(reading(bytes.substr(0, size)), is_refused_with("m.ply:")) << size;
  }
}

TEST(Ply, RefusesDamageOrWritesWhatItCanReadAgain) {
  Random random(1);
  int refused = 0;
  constexpr int kTrials = 2000;
  for (int trial = 0; trial < kTrials; ++trial) {
    std::string bytes = trial % 2 == 0 ? kText : binary(random.chance(0.5));
    bytes[random.below(bytes.size())] = static_cast<char>(random.below(256));
    std::string once;
    try {
      once = written(PlyFile(bytes, "m.ply"));
    } catch (const InputError&) {
      ++refused;
      continue;
    }
    ASSERT_EQ(written(PlyFile(once, "m.ply")), once) << trial;
  }
  EXPECT_GT(refused, 0);
  EXPECT_LT(refused, kTrials);
}

}  // namespace
}  // namespace covey
