#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/io/atomic_file.h"
#include "common/scene/scene.h"

namespace covey {

/// Whether the path is a COLMAP model, or a regular file that begins like BAL or a native scene.
bool looks_like_scene(const std::filesystem::path& path);

/// A BAL file, a native scene, or a COLMAP text model: its folder, or any of its files. Throws
/// InputError, also if there is no frame.
Scene read_scene(const std::filesystem::path& path);

/// The files that read_scene() reads for this path.
std::vector<std::filesystem::path> scene_sources(const std::filesystem::path& path);

inline constexpr const char* kSceneSuffix = ".scene";

/// A scene is written in the format that its cameras came in: STEM.txt for BAL, or the folder STEM
/// for COLMAP. With no cameras, STEM.scene.
std::string scene_name(const Scene& scene, const std::string& stem);
std::vector<NamedFile> scene_files(const Scene& scene, const std::filesystem::path& name);

/// The landmarks' positions and colours.
std::string format_ply(const std::vector<Landmark>& landmarks);

}  // namespace covey
