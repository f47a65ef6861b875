#include "common/scene_io/files.h"

#include <fmt/format.h>

#include <optional>
#include <utility>

#include "common/base/errors.h"
#include "common/io/text.h"
#include "common/scene_io/fields.h"
#include "common/scene_io/formats.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kCameras = "cameras.txt";
constexpr std::string_view kImages = "images.txt";
constexpr std::string_view kPoints = "points3D.txt";

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

std::optional<fs::path> colmap_folder(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) return path;
  const std::string name = path.filename().string();
  if (name == kCameras || name == kImages || name == kPoints) return path.parent_path();
  return std::nullopt;
}

Scene read_colmap(const fs::path& folder) {
  const ColmapModel files{folder / kCameras, folder / kImages, folder / kPoints};
  if (!is_there(files.cameras) && is_there(folder / "cameras.bin")) {
    throw InputError(fmt::format(
        "{} is a binary COLMAP model; convert it with colmap model_converter --output_type TXT",
        folder.string()));
  }
  return parse_colmap({read_text(files.cameras), read_text(files.images), read_text(files.points)},
                      files);
}

Scene read_one_file(const fs::path& path) {
  const std::string text = read_text(path);
  return is_native_scene(text) ? parse_scene(text, path.string()) : parse_bal(text, path.string());
}

/// Returns whether the first line is three whole numbers, as BAL's counts are.
bool begins_like_bal(std::string_view text) {
  LineReader line(text, "");
  return line.next_line() && line.fields_left() == 3 &&
         line.rest().find_first_not_of("0123456789 \t") == std::string::npos;
}

}  // namespace

std::vector<fs::path> scene_sources(const fs::path& path) {
  const std::optional<fs::path> folder = colmap_folder(path);
  if (!folder) return {path};
  return {*folder / kCameras, *folder / kImages, *folder / kPoints};
}

bool looks_like_scene(const fs::path& path) {
  if (const std::optional<fs::path> folder = colmap_folder(path)) {
    return is_there(*folder / kCameras);
  }
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return false;
  std::string text = peek_text(path);
  // Only a file that is not text, or that begins with very many comments, is read whole.
  if (!LineReader(text, "").next_line()) text = read_text(path);
  return is_native_scene(text) || begins_like_bal(text);
}

Scene read_scene(const fs::path& path) {
  const std::optional<fs::path> folder = colmap_folder(path);
  Scene scene = folder ? read_colmap(*folder) : read_one_file(path);
  if (scene.frames.empty()) throw InputError(fmt::format("{} has no cameras", path.string()));
  return scene;
}

std::string scene_name(const Scene& scene, const std::string& stem) {
  if (scene.lenses.empty()) return stem + kSceneSuffix;
  return scene.lenses.front().model == LensModel::kBal ? stem + ".txt" : stem;
}

std::vector<NamedFile> scene_files(const Scene& scene, const fs::path& name) {
  if (scene.lenses.empty()) return {{name, format_scene(scene)}};
  if (scene.lenses.front().model == LensModel::kBal) return {{name, format_bal(scene)}};
  ColmapModel model = format_colmap(scene);
  return {{name / kCameras, std::move(model.cameras)},
          {name / kImages, std::move(model.images)},
          {name / kPoints, std::move(model.points)}};
}

std::string format_ply(const std::vector<Landmark>& landmarks) {
  LineWriter line(' ');
  line.word(
      fmt::format("ply\nformat ascii 1.0\nelement vertex {}\nproperty double x\nproperty double y\n"
                  "property double z\nproperty uchar red\nproperty uchar green\nproperty uchar "
                  "blue\nend_header",
                  landmarks.size()));
  line.end_line();
  for (const Landmark& landmark : landmarks) {
    write_vector(line, landmark.pose.translation, 3);
    write_colour(line, landmark.colour);
    line.end_line();
  }
  return std::move(line).take();
}

}  // namespace covey
