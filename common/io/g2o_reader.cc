#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <utility>

#include "common/base/errors.h"
#include "common/graph/components.h"
#include "common/io/g2o.h"
#include "common/io/g2o_tags.h"
#include "common/io/pose_text.h"
#include "common/io/text.h"

namespace covey {
namespace {

enum class Record : std::uint8_t { kVertex, kEdge, kFix, kOffset };

struct Tag {
  std::string_view name;
  Record record = Record::kVertex;
  int dimension = 0;
};

constexpr std::array<Tag, 6> kTags{{
    {g2o_vertex_tag(2), Record::kVertex, 2},
    {g2o_vertex_tag(3), Record::kVertex, 3},
    {g2o_edge_tag(2), Record::kEdge, 2},
    {g2o_edge_tag(3), Record::kEdge, 3},
    {kG2oFixTag, Record::kFix},
    {kG2oOffsetTag, Record::kOffset},
}};

/// Few files have shorter lines. Room that is reserved but not used costs nothing.
constexpr std::size_t kShortLineBytes = 64;

char upper_case(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }

const Tag& read_tag(LineReader& line) {
  const std::string_view word = line.word();
  for (const Tag& tag : kTags) {
    if (word == tag.name || std::ranges::equal(word, tag.name, {}, upper_case)) return tag;
  }
  std::string known;
  for (const Tag& tag : kTags) known.append(known.empty() ? "" : ", ").append(tag.name);
  line.fail(
      fmt::format("unknown tag {}; a line must start with one of {}", quote_field(word), known));
}

class G2oParser {
 public:
  G2oParser(std::string_view text, std::string_view file) : line_(text, file) {
    vertices_.reserve(text.size() / kShortLineBytes);
    graph_.measurements.reserve(text.size() / kShortLineBytes);
  }

  PoseGraph parse(bool vertices_only) && {
    while (line_.next_line()) {
      const Tag& tag = read_tag(line_);
      if (vertices_only && tag.record != Record::kVertex) continue;
      if (tag.dimension != 0) check_dimension(tag);
      read_record(tag);
      line_.finish();
    }
    if (dimension_line_ == 0) {
      throw InputError(fmt::format("{}: it has no vertices{}", line_.file(),
                                   vertices_only ? "" : " and no edges"));
    }
    graph_.vertices = std::move(vertices_).finish(line_.file());
    if (!fix_lines_.empty()) resolve_fixed();
    return std::move(graph_);
  }

 private:
  void check_dimension(const Tag& tag) {
    if (dimension_line_ == 0) {
      graph_.dimension = tag.dimension;
      dimension_line_ = line_.line();
    } else if (tag.dimension != graph_.dimension) {
      line_.fail(fmt::format("{} is {}D, but line {} is {}D; a graph cannot mix them", tag.name,
                             tag.dimension, dimension_line_, graph_.dimension));
    }
  }

  void read_record(const Tag& tag) {
    switch (tag.record) {
      case Record::kVertex:
        line_.expect(tag.name, 1 + pose_fields(tag.dimension));
        vertices_.add({line_.id(), read_pose(line_, tag.dimension)}, line_.line());
        break;
      case Record::kEdge:
        line_.expect(tag.name, 2 + pose_fields(tag.dimension) + information_size(tag.dimension));
        read_edge();
        break;
      case Record::kFix:
        line_.expect(tag.name, 1);
        fix_lines_.emplace(line_.id(), line_.line());
        while (!line_.rest().empty()) fix_lines_.emplace(line_.id(), line_.line());
        break;
      case Record::kOffset:
        // A sensor's offset bears only on priors and landmarks, never on an edge between poses.
        line_.expect(tag.name, 1 + pose_fields(3));
        line_.id();
        read_pose(line_, 3);
        break;
    }
  }

  void read_edge() {
    edge_.from = line_.id();
    edge_.to = line_.id();
    edge_.relative = read_pose(line_, graph_.dimension);
    // Many files give edge after edge the same matrix, and it is most of the line.
    if (line_.rest().empty() || line_.rest() != information_text_) {
      information_text_ = line_.rest();
      read_information();
    }
    line_.skip_rest();
    graph_.measurements.push_back(edge_);
  }

  void read_information() {
    const int dimension = graph_.dimension;
    for (std::size_t i = 0; i < information_size(dimension); ++i) {
      edge_.information[i] = line_.number();
    }
    line_.finish();
    edge_.tau = checked(translation_weight(edge_.information, dimension), "translation");
    edge_.kappa = checked(rotation_weight(edge_.information, dimension), "rotation");
  }

  double checked(std::optional<double> weight, std::string_view block) const {
    if (weight && *weight >= 1 / kLargestNumber) return *weight;
    line_.fail(fmt::format("the {} block of the information matrix is {}", block,
                           weight ? "too near zero" : "not positive definite"));
  }

  void resolve_fixed() {
    const Components components = connected_components(graph_);
    std::map<std::size_t, Key> anchors;
    for (const auto& [key, line] : fix_lines_) {
      if (!std::ranges::binary_search(components.keys, key)) {
        throw InputError(line_.file(), line,
                         fmt::format("FIX names pose {}, which no vertex or edge has", key));
      }
      const auto [anchor, is_first] = anchors.emplace(components.label_of(key), key);
      if (!is_first) {
        throw InputError(line_.file(), line,
                         fmt::format("poses {} and {} are both fixed; only one FIX pose in each "
                                     "connected part of a graph is supported",
                                     anchor->second, key));
      }
      graph_.fixed.push_back(key);
    }
  }

  LineReader line_;
  PoseGraph graph_;
  TrajectoryBuilder vertices_;
  std::map<Key, std::size_t> fix_lines_;
  /// The line that set the graph's dimension; 0 until one has.
  std::size_t dimension_line_ = 0;
  /// The latest edge, and its matrix as written.
  Measurement edge_;
  std::string_view information_text_;
};

}  // namespace

PoseGraph read_g2o(const std::filesystem::path& path) {
  return parse_g2o(read_text(path), path.string());
}

PoseGraph parse_g2o(std::string_view text, std::string_view file) {
  return G2oParser(text, file).parse(/*vertices_only=*/false);
}

PoseGraph parse_g2o_vertices(std::string_view text, std::string_view file) {
  return G2oParser(text, file).parse(/*vertices_only=*/true);
}

}  // namespace covey
