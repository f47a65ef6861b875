#include <fmt/format.h>

#include <utility>

#include "common/base/errors.h"
#include "common/geometry/rotation.h"
#include "common/scene_io/fields.h"
#include "common/scene_io/formats.h"

namespace covey {
namespace {

constexpr std::size_t kObservationFields = 4;

class BalReader {
 public:
  BalReader(std::string_view text, std::string_view file) : line_(text, file), size_(text.size()) {}

  Scene read() && {
    read_counts();
    Scene scene;
    for (std::uint64_t k = 0; k < observations_; ++k) scene.observations.push_back(observation(k));
    for (std::uint64_t k = 0; k < cameras_; ++k) {
      const auto next = [&] { return three_numbers("camera", k, cameras_); };
      const Pose camera_from_world{exp_rotation(next()), next()};
      scene.frames.push_back({k, inverse(camera_from_world), static_cast<int>(k)});
      scene.lenses.push_back({.id = k, .parameters = next()});
    }
    for (std::uint64_t k = 0; k < points_; ++k) {
      scene.landmarks.push_back({k, {.translation = three_numbers("point", k, points_)}});
    }
    if (!line_.rest().empty() || line_.next_line()) {
      line_.fail(
          fmt::format("there is more after the last of the {} points that the first line "
                      "counts",
                      points_));
    }
    return scene;
  }

 private:
  void read_counts() {
    if (!line_.next_line()) throw InputError(fmt::format("{} is empty", line_.file()));
    if (line_.rest().front() < '0' || line_.rest().front() > '9') {
      line_.fail(
          fmt::format("a BAL file begins with its counts of cameras, points and "
                      "observations, not with {}",
                      quote_field(line_.word())));
    }
    line_.expect("BAL's line of counts (cameras, points, observations)", 3);
    cameras_ = line_.id();
    points_ = line_.id();
    observations_ = line_.id();
    line_.finish();
    if (std::max({cameras_, points_, observations_}) > size_) {
      line_.fail(
          fmt::format("the counts are larger than the file: {} cameras, {} points and {} "
                      "observations cannot fit in {} bytes",
                      cameras_, points_, observations_, size_));
    }
  }

  Observation observation(std::uint64_t place) {
    next_line("observation", place, observations_);
    if (line_.fields_left() < kObservationFields) {
      line_.fail(
          fmt::format("an observation needs 4 values: the file is truncated, or has fewer "
                      "than the {} that its first line counts",
                      observations_));
    }
    line_.expect("an observation", kObservationFields);
    Observation seen{index("camera", cameras_), index("point", points_), place,
                     read_vector(line_, 2)};
    line_.finish();
    return seen;
  }

  int index(std::string_view noun, std::uint64_t count) {
    const std::uint64_t value = line_.id();
    if (value >= count) {
      line_.fail(fmt::format("{0} index {1} is out of range: there are {2} {0}s, counted from 0",
                             noun, value, count));
    }
    return static_cast<int>(value);
  }

  /// Parameters may stand one to a line, or several.
  Vector3 three_numbers(std::string_view noun, std::uint64_t place, std::uint64_t count) {
    Vector3 numbers;
    for (double& number : numbers) {
      if (line_.rest().empty()) next_line(noun, place, count);
      number = line_.number();
    }
    return numbers;
  }

  void next_line(std::string_view noun, std::uint64_t place, std::uint64_t count) {
    if (line_.next_line()) return;
    line_.fail(
        fmt::format("the file ends after {} of its {} {}s: it is truncated, or its counts "
                    "are too large",
                    place, count, noun));
  }

  LineReader line_;
  std::size_t size_;
  std::uint64_t cameras_ = 0;
  std::uint64_t points_ = 0;
  std::uint64_t observations_ = 0;
};

}  // namespace

Scene parse_bal(std::string_view text, std::string_view file) {
  return BalReader(text, file).read();
}

std::string format_bal(const Scene& scene) {
  LineWriter line(' ');
  line.id(scene.frames.size());
  line.id(scene.landmarks.size());
  line.id(scene.observations.size());
  line.end_line();
  for (const Observation& seen : in_file_order(scene)) {
    line.id(seen.frame);
    line.id(seen.landmark);
    write_vector(line, seen.position, 2);
    line.end_line();
  }
  const auto write_column = [&](const Vector3& numbers) {
    for (const double number : numbers) {
      line.number(number);
      line.end_line();
    }
  };
  for (const Frame& frame : scene.frames) {
    const Pose camera_from_world = inverse(frame.pose);
    write_column(log_rotation(camera_from_world.rotation));
    write_column(camera_from_world.translation);
    write_column(scene.lenses[frame.lens].parameters);
  }
  for (const Landmark& point : scene.landmarks) write_column(point.pose.translation);
  return std::move(line).take();
}

}  // namespace covey
