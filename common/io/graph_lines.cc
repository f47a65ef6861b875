#include "common/io/graph_lines.h"

#include <string_view>
#include <utility>

#include "common/base/errors.h"
#include "common/io/dpgo_csv.h"
#include "common/io/g2o.h"
#include "common/io/g2o_tags.h"
#include "common/io/line_reader.h"
#include "common/io/text.h"

namespace covey {
namespace {

PoseGraph read_fixed(LineReader& line) {
  PoseGraph graph;
  line.expect(kG2oFixTag, 1);
  graph.fixed.push_back(line.id());
  while (line.fields_left() > 0) graph.fixed.push_back(line.id());
  return graph;
}

/// Returns the error's message without its file and line, which refer to an internal text.
std::string cause_of(const InputError& error) {
  const std::string_view message = error.what();
  const std::size_t colon = message.find(": ");
  return std::string(colon == std::string_view::npos ? message : message.substr(colon + 2));
}

}  // namespace

GraphLines::GraphLines(const ReadOptions& options) : options_(options) {
  options_.skip_bad_lines = options_.offers_flags = false;
}

std::optional<PoseGraph> GraphLines::parse(std::string line) {
  try {
    const std::string text = decode_text(std::move(line), "") + '\n';
    LineReader fields(text, "");
    if (!fields.next_line()) return std::nullopt;
    if (is_dpgo_header(fields.whole_line())) {
      header_ = text;
      return std::nullopt;
    }
    const std::string_view tag = fields.word();
    if (!header_.empty() && !is_g2o_tag(tag))
      return parse_dpgo_csv(header_ + text, "", options_, nullptr);
    if (same_word(tag, kG2oFixTag)) return read_fixed(fields);

    std::string whole;
    for (const std::string& offset : offsets_) whole += offset;
    whole += text;
    if (!same_word(tag, kG2oOffsetTag)) return parse_g2o(whole, "", options_);
    // A graph needs a pose, even if only to have its offsets checked.
    parse_g2o(whole + format_g2o({.vertices = {Vertex()}}), "", options_);
    offsets_.insert(text);
    return std::nullopt;
  } catch (const InputError& error) {
    throw InputError(cause_of(error));
  }
}

}  // namespace covey
