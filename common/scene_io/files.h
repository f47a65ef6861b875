#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/io/atomic_file.h"
#include "common/scene/scene.h"

namespace covey {

/// Returns whether `path` is a COLMAP model, or a file that begins like a BAL or .scene file.
bool looks_like_scene(const std::filesystem::path& path);

/// Reads a BAL file, a .scene file, or a COLMAP text model, given its folder or any of its files.
/// Throws InputError if the input is bad or has no frame.
Scene read_scene(const std::filesystem::path& path);

/// Returns the files that read_scene() reads for this path.
std::vector<std::filesystem::path> scene_sources(const std::filesystem::path& path);

inline constexpr const char* kSceneSuffix = ".scene";

/// Returns the name to write a scene under, in the format that its cameras came in: STEM.txt for
/// BAL, the folder STEM for COLMAP, or STEM.scene if it has no cameras.
std::string scene_name(const Scene& scene, const std::string& stem);
/// Returns the files that store `scene` under `name`, which comes from scene_name().
std::vector<NamedFile> scene_files(const Scene& scene, const std::filesystem::path& name);

/// Returns an ASCII PLY point cloud of the landmarks' positions and colours.
std::string format_ply(const std::vector<Landmark>& landmarks);

}  // namespace covey
