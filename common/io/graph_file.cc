#include "common/io/graph_file.h"

#include <fmt/format.h>

#include "common/geometry/rotation.h"
#include "common/io/dpgo_csv.h"
#include "common/io/g2o.h"
#include "common/io/graph_builder.h"

namespace covey {
namespace {

constexpr std::size_t kEpipolarFields = 14;

bool is_epipolar_geometry(LineReader line) {
  const auto is_id = [](std::string_view word) {
    return word.find_first_not_of("0123456789") == std::string_view::npos;
  };
  return line.fields_left() == kEpipolarFields && is_id(line.word()) && is_id(line.word());
}

/// "i j", then Ri Rj' by rows, then a direction, which is not used. Each R there maps the world to
/// a camera, so the product is the rotation of pose j in the frame of pose i.
void read_epipolar_geometry(GraphBuilder& graph) {
  constexpr double kFarthestFromRotation = 0.05;
  const ReadOptions& options = graph.options();
  if (options.use != Use::kRotations && options.use != Use::kAny) {
    graph.refuse(
        "a 1DSfM file measures rotations alone, not poses: use covey rotations, or split with "
        "--method laplacian");
  }
  LineReader& line = graph.line();
  line.expect("a 1DSfM line", kEpipolarFields);
  Measurement edge{.from = line.id(), .to = line.id()};
  Matrix3 written;
  for (int i = 0; i < written.size(); ++i) written(i / 3, i % 3) = line.number();
  for (int axis = 0; axis < 3; ++axis) line.number();
  edge.relative.rotation = nearest_rotation(written, 3);
  if (!((edge.relative.rotation - written).norm() <= kFarthestFromRotation)) {
    line.fail("the nine entries after the ids are not a rotation matrix");
  }
  edge.information = isotropic_information(options.default_information.value_or(2) / 2, 0, 3);
  graph.add(edge);
}

}  // namespace

std::optional<GraphFormat> detect_format(std::string_view text) {
  // A fragment of a g2o line may pass for one of 1DSfM's, but not so many.
  constexpr int kEnoughLines = 3;
  int epipolar_lines = 0;
  for (LineReader line(text, ""); epipolar_lines < kEnoughLines && line.next_line();) {
    if (is_dpgo_header(line.whole_line())) return GraphFormat::kDpgoCsv;
    if (is_epipolar_geometry(line)) ++epipolar_lines;
    if (is_g2o_tag(line.word())) return GraphFormat::kG2o;
  }
  return epipolar_lines > 0 ? std::optional(GraphFormat::kEpipolarGeometries) : std::nullopt;
}

PoseGraph parse_graph(std::string_view text, std::string_view file, const ReadOptions& options,
                      Warnings* warnings) {
  check_line_count(text, file);
  const std::optional<GraphFormat> format = detect_format(text);
  if (format == GraphFormat::kDpgoCsv) return parse_dpgo_csv(text, file, options, warnings);
  if (format == GraphFormat::kEpipolarGeometries) {
    GraphBuilder graph(text, file, options);
    const auto read_line = [&graph] { read_epipolar_geometry(graph); };
    return graph.build(read_line, warnings);
  }
  if (LineReader first(text, file); !format && first.next_line()) {
    first.fail(fmt::format(
        "unknown tag {}, and no other line is of a pose graph in g2o's, TORO's, dpgo's or "
        "1DSfM's format",
        quote_field(first.word())));
  }
  return parse_g2o(text, file, options, warnings);
}

}  // namespace covey
