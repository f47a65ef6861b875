#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <map>
#include <utility>

#include "common/base/errors.h"
#include "common/geometry/rotation.h"
#include "common/scene/residuals.h"
#include "common/scene_io/fields.h"
#include "common/scene_io/formats.h"

namespace covey {
namespace {

constexpr std::string_view kUnmatched = "-1";

/// An image's id, and an index among its keypoints.
using Keypoint = std::pair<std::uint64_t, std::uint64_t>;

/// COLMAP states in a comment how many entries a file has, which reveals a truncated file.
void check_count(std::string_view text, std::string_view file, std::string_view noun,
                 std::size_t count) {
  const std::string heading = fmt::format("# Number of {}: ", noun);
  const std::size_t start = text.find(heading);
  if (start == std::string_view::npos) return;
  std::size_t stated = 0;
  std::from_chars(text.data() + start + heading.size(), text.data() + text.size(), stated);
  if (stated <= count) return;
  throw InputError(file, 1 + std::ranges::count(text.substr(0, start), '\n'),
                   fmt::format("the count of {} {} is larger than the file, which has {}: it is "
                               "truncated, or the count is out of date",
                               stated, noun, count));
}

class ColmapReader {
 public:
  ColmapReader(const ColmapModel& text, const ColmapModel& files) : text_(text), files_(files) {}

  Scene read() && {
    read_cameras();
    read_points();
    read_images();
    check_tracks();
    return std::move(scene_);
  }

 private:
  struct TrackEntry {
    std::uint64_t point;
    std::size_t line;
  };

  void read_cameras() {
    IdLines ids("camera");
    for (LineReader line(text_.cameras, files_.cameras); line.next_line();) {
      const Lens& lens = scene_.lenses.emplace_back(read_lens(line));
      if (lens.model == LensModel::kBal) line.fail("the camera model 'BAL' is unknown to COLMAP");
      ids.add(lens.id, line);
    }
    check_count(text_.cameras, files_.cameras, "cameras", scene_.lenses.size());
    sort_by_id(scene_.lenses);
  }

  void read_points() {
    constexpr std::size_t kFields = 8;
    IdLines ids("point");
    for (LineReader line(text_.points, files_.points); line.next_line();) {
      line.expect("a point, before its track,", kFields);
      const std::uint64_t id = line.id();
      ids.add(id, line);
      scene_.landmarks.push_back({id, {.translation = read_vector(line, 3)}, read_colour(line)});
      line.word();  // The point's error, which is recomputed.
      while (!line.rest().empty()) {
        line.expect("an entry of a track", 2);
        tracks_.emplace(Keypoint{line.id(), line.id()}, TrackEntry{id, line.line()});
      }
    }
    check_count(text_.points, files_.points, "points", scene_.landmarks.size());
    sort_by_id(scene_.landmarks);
  }

  void read_images() {
    IdLines ids("image");
    std::vector<std::uint64_t> observers;
    LineReader line(text_.images, files_.images);
    bool has_line = line.next_line();
    while (has_line) {
      Frame& frame = scene_.frames.emplace_back(read_image(line));
      ids.add(frame.id, line);
      const std::size_t heading = line.line();
      has_line = line.next_line();
      // An image with no keypoints has an empty second line.
      if (!has_line || (line.line() > heading + 1 && !holds_keypoints(line.rest()))) continue;
      read_keypoints(line, frame);
      observers.resize(scene_.observations.size(), frame.id);
      has_line = line.next_line();
    }
    check_count(text_.images, files_.images, "images", scene_.frames.size());
    sort_by_id(scene_.frames);
    for (std::size_t k = 0; k < observers.size(); ++k) {
      scene_.observations[k].frame = *find_id(scene_.frames, observers[k]);
    }
  }

  /// Keypoints are numbers in threes. An image's first line has ten fields, and a name.
  static bool holds_keypoints(std::string_view fields) {
    if (fields.find_first_not_of("0123456789+-.eE \t") != std::string_view::npos) return false;
    LineReader line(fields, "");
    return line.next_line() && line.fields_left() % 3 == 0;
  }

  Frame read_image(LineReader& line) const {
    constexpr std::size_t kFields = 10;
    line.expect("an image", kFields);
    Frame frame{.id = line.id()};
    const double w = line.number();
    const Vector3 axis = read_vector(line, 3);
    if (std::abs(w) + axis.norm() < 1 / kLargestNumber) {
      line.fail("the quaternion is zero, so it is no rotation; the identity is 1 0 0 0");
    }
    frame.pose =
        inverse({from_quaternion({axis.x(), axis.y(), axis.z(), w}), read_vector(line, 3)});
    frame.lens = read_reference(line, scene_.lenses, "camera", files_.cameras);
    frame.name = read_name(line, text_.images);
    if (frame.name.empty()) line.fail("the image has no name");
    return frame;
  }

  void read_keypoints(LineReader& line, Frame& frame) {
    if (const std::size_t odd = line.fields_left() % 3) {
      line.fail(fmt::format("a keypoint needs 3 values, but has {}: the line is truncated", odd));
    }
    for (std::uint64_t place = 0; !line.rest().empty(); ++place) {
      const Vector3 pixel = read_vector(line, 2);
      if (LineReader ahead = line; ahead.word() == kUnmatched) {
        line = ahead;
        frame.unmatched.emplace_back(pixel.head<2>());
        continue;
      }
      const int point = read_reference(line, scene_.landmarks, "point", files_.points);
      scene_.observations.push_back({0, point, place, pixel});
      const auto entry = tracks_.find({frame.id, place});
      if (entry != tracks_.end() && entry->second.point == scene_.landmarks[point].id) {
        tracks_.erase(entry);
      }
    }
  }

  /// Throws InputError if a track has an entry that the images did not confirm.
  void check_tracks() const {
    if (tracks_.empty()) return;
    const auto& [keypoint, entry] = *tracks_.begin();
    throw InputError(
        files_.points, entry.line,
        fmt::format("the track of point {} has keypoint {} of image {}, but {} does not: the index "
                    "is out of range or another point's, or that file is truncated",
                    entry.point, keypoint.second, keypoint.first, files_.images));
  }

  const ColmapModel& text_;
  const ColmapModel& files_;
  Scene scene_;
  std::multimap<Keypoint, TrackEntry> tracks_;
};

struct Track {
  std::vector<Keypoint> keypoints;
  double error = 0;
};

LineWriter heading(std::string_view columns, std::string_view noun, std::size_t count) {
  LineWriter line(' ');
  line.word(fmt::format("# {}\n# Number of {}: {}", columns, noun, count));
  line.end_line();
  return line;
}

void write_image(LineWriter& line, const Scene& scene, const Frame& frame) {
  const Pose camera_from_world = inverse(frame.pose);
  const auto [x, y, z, w] = to_quaternion(camera_from_world.rotation);
  line.id(frame.id);
  for (const double entry : {w, x, y, z}) line.number(entry);
  write_vector(line, camera_from_world.translation, 3);
  line.id(scene.lenses[frame.lens].id);
  line.word(frame.name.empty() ? fmt::format("{}", frame.id) : frame.name);
  line.end_line();
}

/// Writes a frame's keypoints, and adds its observations to `tracks`. Unmatched keypoints fill the
/// indices that the observations leave.
void write_keypoints(LineWriter& line, const Scene& scene, const Frame& frame,
                     const std::vector<Observation>& observations, std::vector<Track>& tracks) {
  std::uint64_t place = 0;
  auto unmatched = frame.unmatched.begin();
  const auto fill_up_to = [&](std::uint64_t end) {
    for (; place < end && unmatched != frame.unmatched.end(); ++place, ++unmatched) {
      line.number(unmatched->x());
      line.number(unmatched->y());
      line.word(kUnmatched);
    }
  };
  for (const Observation& seen : observations) {
    fill_up_to(seen.place);
    write_vector(line, seen.position, 2);
    line.id(scene.landmarks[seen.landmark].id);
    tracks[seen.landmark].keypoints.emplace_back(frame.id, place++);
  }
  fill_up_to(place + frame.unmatched.size());
  if (place == 0) line.word("");
  line.end_line();
}

std::string format_images(const Scene& scene, std::vector<Track>& tracks) {
  std::vector<std::vector<Observation>> by_frame(scene.frames.size());
  for (const Observation& seen : in_file_order(scene)) by_frame[seen.frame].push_back(seen);
  LineWriter line =
      heading("IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME, then a line of (X Y POINT3D_ID)",
              "images", scene.frames.size());
  for (std::size_t k = 0; k < scene.frames.size(); ++k) {
    write_image(line, scene, scene.frames[k]);
    write_keypoints(line, scene, scene.frames[k], by_frame[k], tracks);
  }
  return std::move(line).take();
}

std::string format_points(const Scene& scene, std::vector<Track>& tracks) {
  const std::vector<Observation> usable = usable_observations(scene);
  const std::vector<double> errors = residual_lengths(scene, estimate_of(scene), usable);
  for (std::size_t k = 0; k < usable.size(); ++k) tracks[usable[k].landmark].error += errors[k];

  LineWriter line =
      heading("POINT3D_ID X Y Z R G B ERROR, then the track as (IMAGE_ID POINT2D_IDX)", "points",
              scene.landmarks.size());
  for (std::size_t k = 0; k < scene.landmarks.size(); ++k) {
    const auto& [keypoints, error] = tracks[k];
    line.id(scene.landmarks[k].id);
    write_vector(line, scene.landmarks[k].pose.translation, 3);
    write_colour(line, scene.landmarks[k].colour);
    line.number(keypoints.empty() ? -1 : error / static_cast<double>(keypoints.size()));
    for (const auto& [image, place] : keypoints) {
      line.id(image);
      line.id(place);
    }
    line.end_line();
  }
  return std::move(line).take();
}

}  // namespace

Scene parse_colmap(const ColmapModel& text, const ColmapModel& files) {
  return ColmapReader(text, files).read();
}

ColmapModel format_colmap(const Scene& scene) {
  LineWriter cameras =
      heading("CAMERA_ID MODEL WIDTH HEIGHT PARAMS", "cameras", scene.lenses.size());
  for (const Lens& lens : scene.lenses) write_lens(cameras, lens);
  std::vector<Track> tracks(scene.landmarks.size());
  return {std::move(cameras).take(), format_images(scene, tracks), format_points(scene, tracks)};
}

}  // namespace covey
