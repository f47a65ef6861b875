#include <fmt/format.h>

#include <utility>

#include "common/base/errors.h"
#include "common/io/pose_text.h"
#include "common/scene_io/fields.h"
#include "common/scene_io/formats.h"

namespace covey {
namespace {

constexpr std::string_view kScene = "SCENE";
constexpr std::string_view kLens = "LENS";
constexpr std::string_view kFrame = "FRAME";
constexpr std::string_view kName = "NAME";
constexpr std::string_view kKeypoints = "KEYPOINTS";
constexpr std::string_view kLandmark = "LANDMARK";
constexpr std::string_view kSeen = "SEEN";
constexpr std::string_view kEnd = "END";
constexpr std::string_view kAbove = "the lines above";

int position_size(SceneKind kind) { return kind == SceneKind::kCameras ? 2 : 3; }

class SceneReader {
 public:
  SceneReader(std::string_view text, std::string_view file) : text_(text), line_(text, file) {}

  Scene read() && {
    if (!line_.next_line() || line_.word() != kScene) line_.fail("a scene begins with SCENE");
    line_.expect(kScene, 1);
    const std::optional<SceneKind> kind = parse_scene_kind(line_.word());
    if (!kind) line_.fail("a scene is of cameras, scans or objects");
    scene_.kind = *kind;
    line_.finish();
    while (line_.next_line()) {
      const std::string_view tag = line_.word();
      if (tag == kEnd) {
        if (line_.next_line()) line_.fail("there is more after END");
        return std::move(scene_);
      }
      read_line(tag);
      line_.finish();
    }
    line_.fail("the file ends without END: it is truncated");
  }

 private:
  bool has_cameras() const { return scene_.kind == SceneKind::kCameras; }
  bool has_objects() const { return scene_.kind == SceneKind::kObjects; }

  void read_line(std::string_view tag) {
    if (tag == kSeen) {
      read_observation();
    } else if (tag == kLandmark) {
      read_landmark();
    } else if (tag == kFrame) {
      line_.expect(kFrame, 1 + pose_fields(3) + (has_cameras() ? 1 : 0));
      Frame frame{line_.id(), read_pose(line_, 3)};
      if (has_cameras()) frame.lens = read_reference(line_, scene_.lenses, "lens", kAbove);
      append(std::move(frame), scene_.frames);
    } else if (tag == kLens && has_cameras()) {
      append(read_lens(line_), scene_.lenses);
      if ((scene_.lenses.front().model == LensModel::kBal) !=
          (scene_.lenses.back().model == LensModel::kBal)) {
        line_.fail("BAL's lenses and COLMAP's cannot be in one scene");
      }
    } else if (tag == kName && !scene_.frames.empty()) {
      scene_.frames.back().name = read_name(line_, text_);
    } else if (tag == kKeypoints && !scene_.frames.empty()) {
      while (!line_.rest().empty()) {
        line_.expect("a keypoint", 2);
        scene_.frames.back().unmatched.emplace_back(read_vector(line_, 2).head<2>());
      }
    } else {
      line_.fail(fmt::format("{} does not belong here in a scene of {}", quote_field(tag),
                             kind_name(scene_.kind)));
    }
  }

  void read_landmark() {
    line_.expect(kLandmark, 1 + (has_objects() ? pose_fields(3) : 3) + 3);
    append({line_.id(),
            has_objects() ? read_pose(line_, 3) : Pose{.translation = read_vector(line_, 3)},
            read_colour(line_)},
           scene_.landmarks);
  }

  void read_observation() {
    const int size = position_size(scene_.kind);
    const int turn_size = has_objects() ? 3 : 0;
    line_.expect(kSeen, 3 + size + turn_size);
    scene_.observations.push_back({read_reference(line_, scene_.frames, "frame", kAbove),
                                   read_reference(line_, scene_.landmarks, "landmark", kAbove),
                                   line_.id(), read_vector(line_, size),
                                   read_vector(line_, turn_size)});
  }

  template <class Item>
  void append(Item item, std::vector<Item>& items) const {
    if (!items.empty() && item.id <= items.back().id) {
      line_.fail(fmt::format("id {} follows {}, but ids must rise", item.id, items.back().id));
    }
    items.push_back(std::move(item));
  }

  std::string_view text_;
  LineReader line_;
  Scene scene_;
};

void write_frame(LineWriter& line, const Scene& scene, const Frame& frame) {
  line.word(kFrame);
  line.id(frame.id);
  write_pose(line, frame.pose, 3);
  if (scene.kind == SceneKind::kCameras) line.id(scene.lenses[frame.lens].id);
  line.end_line();
  if (!frame.name.empty()) {
    line.word(kName);
    line.word(frame.name);
    line.end_line();
  }
  if (frame.unmatched.empty()) return;
  line.word(kKeypoints);
  for (const Vector2& pixel : frame.unmatched) {
    line.number(pixel.x());
    line.number(pixel.y());
  }
  line.end_line();
}

}  // namespace

bool is_native_scene(std::string_view text) {
  LineReader line(text, "");
  return line.next_line() && line.word() == kScene;
}

Scene parse_scene(std::string_view text, std::string_view file) {
  return SceneReader(text, file).read();
}

std::string format_scene(const Scene& scene) {
  const bool has_objects = scene.kind == SceneKind::kObjects;
  LineWriter line(' ');
  line.word(kScene);
  line.word(kind_name(scene.kind));
  line.end_line();
  for (const Lens& lens : scene.lenses) {
    line.word(kLens);
    write_lens(line, lens);
  }
  for (const Frame& frame : scene.frames) write_frame(line, scene, frame);
  for (const Landmark& landmark : scene.landmarks) {
    line.word(kLandmark);
    line.id(landmark.id);
    if (has_objects) {
      write_pose(line, landmark.pose, 3);
    } else {
      write_vector(line, landmark.pose.translation, 3);
    }
    write_colour(line, landmark.colour);
    line.end_line();
  }
  for (const Observation& seen : scene.observations) {
    line.word(kSeen);
    line.id(scene.frames[seen.frame].id);
    line.id(scene.landmarks[seen.landmark].id);
    line.id(seen.place);
    write_vector(line, seen.position, position_size(scene.kind));
    if (has_objects) write_vector(line, seen.turn, 3);
    line.end_line();
  }
  line.word(kEnd);
  line.end_line();
  return std::move(line).take();
}

}  // namespace covey
