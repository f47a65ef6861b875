#include "common/scene_io/fields.h"

#include <limits>

namespace covey {

Vector3 read_vector(LineReader& line, int size) {
  Vector3 vector = Vector3::Zero();
  for (int k = 0; k < size; ++k) vector[k] = line.number();
  return vector;
}

void write_vector(LineWriter& line, const Vector3& vector, int size) {
  for (int k = 0; k < size; ++k) line.number(vector[k]);
}

std::array<std::uint8_t, 3> read_colour(LineReader& line) {
  std::array<std::uint8_t, 3> colour{};
  for (std::uint8_t& channel : colour) {
    const std::uint64_t value = line.id();
    if (value > std::numeric_limits<std::uint8_t>::max()) {
      line.fail(fmt::format("{} is not a colour: a whole number from 0 to 255", value));
    }
    channel = static_cast<std::uint8_t>(value);
  }
  return colour;
}

void write_colour(LineWriter& line, const std::array<std::uint8_t, 3>& colour) {
  for (const std::uint8_t channel : colour) line.id(channel);
}

Lens read_lens(LineReader& line) {
  constexpr std::size_t kSizeAndCentre = 4;
  line.expect("a camera", kSizeAndCentre + 3);
  Lens lens{.id = line.id()};
  const std::string_view name = line.word();
  const std::optional<LensModel> model = parse_lens_model(name);
  if (!model) {
    line.fail(fmt::format(
        "the camera model {} is unknown: use SIMPLE_PINHOLE, PINHOLE, SIMPLE_RADIAL or RADIAL",
        quote_field(name)));
  }
  lens.model = *model;
  line.expect(name, kSizeAndCentre + parameter_count(*model));
  lens.width = line.id();
  lens.height = line.id();
  const int focal_lengths = focal_count(*model);
  lens.parameters = read_vector(line, focal_lengths);
  lens.centre = read_vector(line, 2).head<2>();
  for (int k = focal_lengths; k < parameter_count(*model); ++k) lens.parameters[k] = line.number();
  line.finish();
  return lens;
}

void write_lens(LineWriter& line, const Lens& lens) {
  line.id(lens.id);
  line.word(model_name(lens.model));
  line.id(lens.width);
  line.id(lens.height);
  const int focal_lengths = focal_count(lens.model);
  write_vector(line, lens.parameters, focal_lengths);
  line.number(lens.centre.x());
  line.number(lens.centre.y());
  for (int k = focal_lengths; k < parameter_count(lens.model); ++k) line.number(lens.parameters[k]);
  line.end_line();
}

std::string read_name(LineReader& line, std::string_view text) {
  std::string_view name = text.substr(line.rest().data() - text.data());
  name = name.substr(0, name.find('\n'));
  line.skip_rest();
  return std::string(name.substr(0, name.find_last_not_of(" \t") + 1));
}

std::vector<Observation> in_file_order(const Scene& scene) {
  std::vector<Observation> observations = scene.observations;
  if (!std::ranges::is_sorted(observations, {}, &Observation::place)) {
    std::ranges::sort(observations, {}, &Observation::place);
  }
  return observations;
}

void IdLines::add(std::uint64_t id, const LineReader& line) {
  const auto [entry, is_new] = lines_.emplace(id, line.line());
  if (!is_new) line.fail(fmt::format("{} {} is already on line {}", noun_, id, entry->second));
}

}  // namespace covey
