#include "cli/deform.h"

#include <fmt/format.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/io/atomic_file.h"
#include "common/io/text.h"
#include "common/mesh/deform.h"
#include "common/mesh/ply.h"
#include "common/report/output.h"

namespace covey::cli {
namespace {

namespace fs = std::filesystem;

/// How far the output's number types may round a position without a warning, in node spacings.
constexpr double kQuietRounding = 0.01;

PlyFile read_mesh(const DeformRequest& request) {
  std::vector<std::string_view> names(kStampNames.begin(), kStampNames.end());
  if (request.stamp) names = {*request.stamp};
  if (request.stamp == kNoStamp) names.clear();
  PlyFile ply(read_file(request.mesh), request.mesh.string(), names);
  if (request.stamp && !names.empty() && ply.stamps().values.empty()) {
    throw InputError(fmt::format("--stamp is '{}', but the vertices of {} have no such number",
                                 *request.stamp, request.mesh.string()));
  }
  return ply;
}

/// Returns each vertex's keyframe, or an empty list if the mesh does not say. A property that
/// --stamp did not name may mean something else, so it is used only if it is plausible.
std::vector<int> use_stamps(const DeformRequest& request, const PlyFile& ply,
                            const Keyframes& keyframes, Warnings& warnings) {
  const Stamps& stamps = ply.stamps();
  if (stamps.values.empty()) return {};
  std::optional<std::string> fault = stamp_fault(stamps, keyframes);
  if (!fault) {
    std::vector<int> seen_from = stamped_keyframes(stamps, ply.mesh(), keyframes);
    if (request.stamp || is_plausible(seen_from, ply.mesh(), keyframes)) return seen_from;
    fault = "it puts most vertices far from their keyframes; name it with --stamp if that is so";
  }
  const std::string message = fmt::format("{}: the property '{}' cannot be used: {}",
                                          request.mesh.string(), stamps.name, *fault);
  if (request.stamp) throw InputError(message);
  warnings.push_back(message);
  return {};
}

}  // namespace

Exit deform(const Request& request) {
  const DeformRequest& files = request.deform;
  const fs::path& out = *request.out;
  const fs::path folder = fs::absolute(out).parent_path();
  check_output_folder(folder);
  if (!out.has_filename() || fs::is_directory(out)) {
    throw InputError(fmt::format("--out is '{}', a folder, but must be a file", out.string()));
  }

  Warnings warnings;
  const Keyframes keyframes =
      match_keyframes({read_text(files.before), files.before.string()},
                      {read_text(files.after), files.after.string()}, warnings);
  PlyFile ply = read_mesh(files);
  const std::vector<int> seen_from = use_stamps(files, ply, keyframes, warnings);
  const DeformSummary summary = deform_mesh(ply.mesh(), keyframes, seen_from, {files.spacing});
  if (summary.guesses > 0) {
    warnings.push_back(fmt::format(
        "at {} of {} nodes the robot passed more than once, and which pass mapped them is a guess; "
        "a 'keyframe' or 'time' property of the vertices would tell",
        summary.guesses, summary.nodes));
  }
  const std::string bent = ply.format(kQuietRounding * summary.spacing, warnings);
  for (const std::string& warning : warnings) log_warning("{}", warning);

  fs::create_directories(folder);
  write_atomically(out, bent);
  log_info(
      "wrote {}: {} vertices moved by up to {:.3g}; {} nodes {:.3g} apart, tied to {} "
      "keyframes by {}",
      out.string(), ply.mesh().positions.size(), summary.farthest_move, summary.nodes,
      summary.spacing, keyframes.size(),
      seen_from.empty() ? "position" : fmt::format("'{}'", ply.stamps().name));
  return Exit::kSuccess;
}

}  // namespace covey::cli
