#pragma once

// Readers and writers for the fields that several scene formats have.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "common/io/line_reader.h"
#include "common/io/line_writer.h"
#include "common/scene/scene.h"

namespace covey {

Vector3 read_vector(LineReader& line, int size);
void write_vector(LineWriter& line, const Vector3& vector, int size);

/// Reads red, green and blue, each from 0 to 255.
std::array<std::uint8_t, 3> read_colour(LineReader& line);
void write_colour(LineWriter& line, const std::array<std::uint8_t, 3>& colour);

/// Reads a camera as in a line of COLMAP's cameras.txt: id, model, width, height and parameters.
Lens read_lens(LineReader& line);
void write_lens(LineWriter& line, const Lens& lens);

/// Consumes and returns the rest of the line, including any '#'. `text` is what `line` is reading.
std::string read_name(LineReader& line, std::string_view text);

/// Returns the scene's observations sorted by Observation::place, their index in the input file.
std::vector<Observation> in_file_order(const Scene& scene);

/// Detects an id that appears twice in a file: add() then throws InputError naming both lines.
class IdLines {
 public:
  explicit IdLines(std::string_view noun) : noun_(noun) {}

  void add(std::uint64_t id, const LineReader& line);

 private:
  std::string_view noun_;
  std::unordered_map<std::uint64_t, std::size_t> lines_;
};

template <class Item>
void sort_by_id(std::vector<Item>& items) {
  if (!std::ranges::is_sorted(items, {}, &Item::id)) std::ranges::sort(items, {}, &Item::id);
}

/// Reads an id, and returns its index in `items`. If it is not there, throws InputError, in which
/// `noun` names the item and `source` the list.
template <class Item>
int read_reference(LineReader& line, const std::vector<Item>& items, std::string_view noun,
                   std::string_view source) {
  const std::uint64_t id = line.id();
  const std::optional<int> place = find_id(items, id);
  if (!place) line.fail(fmt::format("{} {} is not in {}", noun, id, source));
  return *place;
}

}  // namespace covey
