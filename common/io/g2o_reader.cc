#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <utility>

#include "common/base/errors.h"
#include "common/graph/weights.h"
#include "common/io/g2o.h"
#include "common/io/g2o_tags.h"
#include "common/io/graph_builder.h"
#include "common/io/text.h"
#include "common/io/toro.h"

namespace covey {
namespace {

using Kind = Measurement::Kind;

enum class Record : std::uint8_t { kPose, kPoint, kEdge, kFix, kOffset, kEquivalence };

struct Tag {
  std::string_view name;
  Record record = Record::kPose;
  int dimension = 0;
  Kind kind = Kind::kRelative;
  bool is_toro = false;
};

constexpr Tag edge_tag(int dimension, Kind kind) {
  return {g2o_edge_tag(dimension, kind), Record::kEdge, dimension, kind};
}

constexpr Tag toro_tag(std::string_view name, Record record, int dimension) {
  return {.name = name, .record = record, .dimension = dimension, .is_toro = true};
}

constexpr auto kTags = std::to_array<Tag>({
    edge_tag(2, Kind::kRelative),
    edge_tag(3, Kind::kRelative),
    {g2o_vertex_tag(2), Record::kPose, 2},
    {g2o_vertex_tag(3), Record::kPose, 3},
    {g2o_point_tag(2), Record::kPoint, 2},
    {g2o_point_tag(3), Record::kPoint, 3},
    edge_tag(2, Kind::kLandmark),
    edge_tag(3, Kind::kLandmark),
    edge_tag(2, Kind::kPosePrior),
    edge_tag(3, Kind::kPosePrior),
    edge_tag(2, Kind::kPositionPrior),
    edge_tag(3, Kind::kPositionPrior),
    {kG2oFixTag, Record::kFix},
    {kG2oOffsetTag, Record::kOffset},
    toro_tag("VERTEX2", Record::kPose, 2),
    toro_tag("VERTEX", Record::kPose, 2),
    toro_tag("VERTEX3", Record::kPose, 3),
    toro_tag("EDGE2", Record::kEdge, 2),
    toro_tag("EDGE", Record::kEdge, 2),
    toro_tag("EDGE3", Record::kEdge, 3),
    toro_tag("EQUIV", Record::kEquivalence, 0),
});

const Tag* find_tag(std::string_view word) {
  const auto* const tag =
      std::ranges::find_if(kTags, [&](const Tag& known) { return same_word(word, known.name); });
  return tag == kTags.end() ? nullptr : tag;
}

/// Restates a measurement by a sensor as one by the body that carries it.
void fold_in(const Pose& body_from_sensor, bool weighs_angle, Measurement& edge) {
  // How the sensor's error depends on the body's, to first order.
  Matrix6 jacobian = adjoint(inverse(body_from_sensor));
  if (edge.kind == Kind::kLandmark) {
    edge.relative.translation = (body_from_sensor * edge.relative).translation;
    jacobian.rightCols<3>().setZero();
  } else {
    edge.relative = edge.relative * inverse(body_from_sensor);
    if (!weighs_angle) jacobian.topRightCorner<3, 3>() *= 2;
  }
  edge.information = pack(jacobian.transpose() * unpack(edge.information, 3) * jacobian, 3);
}

class G2oParser {
 public:
  G2oParser(std::string_view text, std::string_view file, const ReadOptions& options)
      : text_(text), graph_(text, file, options), line_(graph_.line()) {}

  PoseGraph parse(bool vertices_only, Warnings* warnings) && {
    const auto read_line = [&] {
      const std::string_view word = line_.word();
      const Tag* tag = find_tag(word);
      const bool is_vertex = tag != nullptr && tag->record <= Record::kPoint;
      // An estimate's edges need no checking, but a stray fragment may be part of a vertex.
      const bool is_other_edge = same_word(word.substr(0, 4), "EDGE");
      if (vertices_only && !is_vertex && (tag != nullptr || is_other_edge)) return;
      if (tag == nullptr) line_.fail(fmt::format("unknown tag {}", quote_field(word)));
      if (tag->dimension != 0) graph_.set_dimension(tag->dimension, tag->name);
      read_record(*tag);
    };
    return graph_.build(read_line, warnings);
  }

 private:
  void read_record(const Tag& tag) {
    switch (tag.record) {
      case Record::kPose:
        line_.expect(tag.name, 1 + value_fields(tag, true));
        graph_.add_pose({line_.id(), read_value(tag, true)});
        break;
      case Record::kPoint: {
        line_.expect(tag.name, 1 + value_fields(tag, false));
        const Key key = line_.id();
        graph_.add_point(key, read_value(tag, false).translation);
        break;
      }
      case Record::kEdge:
        read_edge(tag);
        break;
      case Record::kFix:
        read_fixed();
        break;
      case Record::kOffset:
        check_offset();
        break;
      case Record::kEquivalence:
        // A hint for TORO's own reduction of the graph. It measures nothing.
        line_.expect(tag.name, 2);
        line_.id();
        line_.id();
        line_.finish();
        break;
    }
  }

  static std::size_t value_fields(const Tag& tag, bool has_rotation) {
    if (!has_rotation) return tag.dimension;
    return tag.is_toro ? toro_pose_fields(tag.dimension) : pose_fields(tag.dimension);
  }

  Pose read_value(const Tag& tag, bool has_rotation) {
    if (has_rotation) {
      return tag.is_toro ? read_toro_pose(line_, tag.dimension) : read_pose(line_, tag.dimension);
    }
    Pose position;
    for (int axis = 0; axis < tag.dimension; ++axis) position.translation[axis] = line_.number();
    return position;
  }

  void read_fixed() {
    line_.expect(kG2oFixTag, 1);
    std::vector<Key> keys{line_.id()};
    while (!line_.rest().empty()) keys.push_back(line_.id());
    for (const Key key : keys) graph_.fix(key);
  }

  void read_edge(const Tag& tag) {
    Measurement edge{.kind = tag.kind};
    const bool names_offset = g2o_names_offset(tag.dimension, tag.kind);
    const int rows = g2o_matrix_rows(tag.dimension, edge.has_rotation());
    line_.expect(tag.name, (edge.is_prior() ? 1 : 2) + (names_offset ? 1 : 0) +
                               value_fields(tag, edge.has_rotation()) + rows * (rows + 1) / 2);
    edge.from = line_.id();
    edge.to = edge.is_prior() ? edge.from : line_.id();
    const Pose body_from_sensor = names_offset ? offset(line_.id()) : Pose{};
    edge.relative = read_value(tag, edge.has_rotation());
    edge.information = read_information(tag, rows);
    if (!is_identity(body_from_sensor)) {
      fold_in(body_from_sensor, graph_.options().weighs_angle, edge);
      const double largest = std::max(edge.relative.translation.cwiseAbs().maxCoeff(),
                                      unpack(edge.information, 3).cwiseAbs().maxCoeff());
      if (largest > kLargestNumber) line_.fail("with its offset, the measurement is out of range");
    }
    graph_.add(edge);
  }

  Information read_information(const Tag& tag, int rows) {
    if (line_.rest().empty()) return default_information(tag, rows);
    // Many files give edge after edge the same matrix, and it is most of the line.
    if (latest_.tag == &tag && latest_.text == line_.rest()) {
      line_.skip_rest();
      return latest_.information;
    }
    const std::string_view text = line_.rest();
    Matrix6 matrix = Matrix6::Zero();
    for (int i = 0; i < rows; ++i) {
      for (int j = i; j < rows; ++j) matrix(i, j) = line_.number();
    }
    line_.finish();
    Information information = pack(matrix, tag.dimension);
    if (tag.is_toro && tag.dimension == 2) information = in_g2o_order(information, toro_order());
    latest_ = {&tag, text, information};
    return information;
  }

  Information default_information(const Tag& tag, int rows) const {
    const std::optional<double> given = graph_.options().default_information;
    const bool is_optional = tag.is_toro && tag.dimension == 3;
    if (!given && !is_optional) {
      graph_.refuse(fmt::format(
          "{}: it has no information matrix; --default-information 1 gives such edges the identity",
          line_.miscount()));
    }
    Matrix6 matrix = Matrix6::Zero();
    matrix.diagonal().head(rows).setConstant(given.value_or(1));
    return pack(matrix, tag.dimension);
  }

  /// Looks ahead: calls `visit` after the tag of each line that `wanted` picks. Bad lines are left
  /// for the main pass to report.
  template <class Wanted, class Visit>
  void scan_ahead(Wanted wanted, Visit visit) const {
    constexpr int kMaxFaults = 1000;
    int faults = 0;
    for (LineReader line(text_, line_.file()); faults < kMaxFaults && line.next_line();) {
      const Tag* tag = find_tag(line.word());
      try {
        if (tag != nullptr && wanted(*tag)) visit(line);
      } catch (const InputError&) {
        ++faults;
      }
    }
  }

  ToroOrder toro_order() {
    if (toro_order_ != ToroOrder::kAuto) return toro_order_;
    ToroOrderVote vote;
    scan_ahead([](const Tag& tag) { return tag.is_toro && tag.record == Record::kEdge; },
               [&](LineReader& line) { vote.add_edge(line); });
    toro_order_ = vote.winner();
    if (toro_order_ == ToroOrder::kAuto) {
      graph_.refuse(
          "the information matrices make sense both in TORO's order and in g2o's; say which with "
          "--toro-order toro or --toro-order g2o");
    }
    return toro_order_;
  }

  static Vertex read_offset(LineReader& line) {
    line.expect(kG2oOffsetTag, 1 + pose_fields(3));
    const Vertex offset{line.id(), read_pose(line, 3)};
    line.finish();
    return offset;
  }

  /// Returns the sensor offset with this id, which may be declared after its use.
  const Pose& offset(Key id) {
    if (!offsets_) {
      std::map<Key, Pose> found;
      scan_ahead([](const Tag& tag) { return tag.record == Record::kOffset; },
                 [&](LineReader& line) {
                   const auto [key, pose] = read_offset(line);
                   found.try_emplace(key, pose);
                 });
      offsets_ = std::move(found);
    }
    const auto found = offsets_->find(id);
    if (found == offsets_->end()) {
      line_.fail(fmt::format("no {} line of this file declares the offset {}", kG2oOffsetTag, id));
    }
    return found->second;
  }

  void check_offset() {
    const auto [id, pose] = read_offset(line_);
    const Pose& first = offset(id);
    if (pose.rotation != first.rotation || pose.translation != first.translation) {
      graph_.refuse(fmt::format("the offset {} has another value on an earlier line", id));
    }
  }

  static bool is_identity(const Pose& pose) {
    return pose.rotation.isIdentity(0) && pose.translation.isZero(0);
  }

  std::string_view text_;
  GraphBuilder graph_;
  LineReader& line_;
  ToroOrder toro_order_ = graph_.options().toro_order;
  std::optional<std::map<Key, Pose>> offsets_;
  /// The latest matrix, and how it was written.
  struct {
    const Tag* tag = nullptr;
    std::string_view text;
    Information information{};
  } latest_;
};

}  // namespace

bool is_g2o_tag(std::string_view word) { return find_tag(word) != nullptr; }

PoseGraph read_g2o(const std::filesystem::path& path, const ReadOptions& options) {
  return parse_g2o(read_text(path), path.string(), options);
}

PoseGraph parse_g2o(std::string_view text, std::string_view file, const ReadOptions& options,
                    Warnings* warnings) {
  return G2oParser(text, file, options).parse(/*vertices_only=*/false, warnings);
}

PoseGraph parse_g2o_vertices(std::string_view text, std::string_view file) {
  const ReadOptions options{.offers_flags = false};
  return G2oParser(text, file, options).parse(/*vertices_only=*/true, nullptr);
}

}  // namespace covey
