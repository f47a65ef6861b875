#include "common/mesh/ply.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "common/base/errors.h"
#include "common/io/gzip.h"
#include "common/io/line_reader.h"
#include "common/io/text.h"
#include "common/mesh/ply_cursor.h"

namespace covey {
namespace {

using Names = std::array<std::string_view, 3>;

constexpr Names kPosition{"x", "y", "z"};
constexpr std::array kNormals{Names{"nx", "ny", "nz"}, Names{"normal_x", "normal_y", "normal_z"}};

/// Undoes what an editor does to text: a byte-order mark, UTF-16, or lines that end in CR alone.
std::string plain_bytes(std::string bytes, std::string_view file) {
  if (is_gzip(bytes)) {
    throw InputError(fmt::format("{}: it is compressed; unpack it with gunzip", file));
  }
  using namespace std::string_view_literals;
  for (const auto start : {"\xEF\xBB\xBF"sv, "\xFF\xFE"sv, "\xFE\xFF"sv, "p\0l\0"sv, "\0p\0l"sv,
                           "ply\rformat ascii"sv}) {
    if (bytes.starts_with(start)) return decode_text(std::move(bytes), file);
  }
  return bytes;
}

/// Returns the index of a property that is a single number, or -1.
int find_scalar(const PlyElement& element, std::string_view name) {
  const int index = element.find(name);
  return index >= 0 && !element.properties[index].length ? index : -1;
}

int find_stamp(const PlyElement& vertices, std::span<const std::string_view> names) {
  for (const std::string_view name : names) {
    if (const int index = find_scalar(vertices, name); index >= 0) return index;
  }
  return -1;
}

/// Returns the index of the faces' list of vertices, or -1. Failing the standard names, it is the
/// first list of whole numbers.
int find_corners(const PlyElement& faces) {
  const int index = std::max(faces.find("vertex_indices"), faces.find("vertex_index"));
  if (index >= 0 && faces.properties[index].length) return index;
  const auto found = std::ranges::find_if(faces.properties, [](const PlyProperty& property) {
    return property.length && property.type.kind != PlyScalar::Kind::kReal;
  });
  return found == faces.properties.end() ? -1 : static_cast<int>(found - faces.properties.begin());
}

void skip(const PlyProperty& property, PlyCursor& cursor) {
  const std::size_t count = property.length ? cursor.length(*property.length) : 1;
  for (std::size_t i = 0; i < count; ++i) cursor.value(property.type);
}

}  // namespace

PlyFile::PlyFile(std::string bytes, std::string file, std::span<const std::string_view> stamp_names)
    : bytes_(plain_bytes(std::move(bytes), file)),
      file_(std::move(file)),
      header_(parse_ply_header(bytes_, file_)) {
  const PlyElement* vertices = header_.find("vertex");
  if (vertices == nullptr || vertices->count == 0) {
    throw InputError(file_, vertices != nullptr ? vertices->line : header_.lines,
                     "the header declares no vertices");
  }
  find_coordinates(*vertices);
  const int stamp = find_stamp(*vertices, stamp_names);
  if (stamp >= 0) {
    const PlyProperty& property = vertices->properties[stamp];
    stamps_.name = property.name;
    stamps_.is_single = property.type.name == "float" && header_.encoding != PlyEncoding::kAscii;
  }

  PlyCursor cursor(bytes_, header_, file_);
  for (const PlyElement& element : header_.elements) {
    const int corners = same_word(element.name, "face") ? find_corners(element) : -1;
    for (std::uint64_t i = 0; i < element.count && !element.properties.empty(); ++i) {
      cursor.begin_record(element, i);
      if (&element == vertices) {
        read_vertex(element, stamp, i, cursor);
      } else {
        read_other(element, corners, cursor);
      }
      cursor.end_record();
    }
  }
  cursor.finish();
}

void PlyFile::find_coordinates(const PlyElement& vertices) {
  for (int axis = 0; axis < 3; ++axis) {
    coordinates_.push_back({find_scalar(vertices, kPosition[axis]), axis, false});
    if (coordinates_.back().property >= 0) continue;
    throw InputError(
        file_, vertices.line,
        fmt::format("the vertices have no number '{}', but need x, y and z", kPosition[axis]));
  }
  mesh_.positions.resize(vertices.count);
  for (const Names& names : kNormals) {
    const auto is_there = [&](std::string_view name) { return find_scalar(vertices, name) >= 0; };
    if (!std::ranges::all_of(names, is_there)) continue;
    for (int axis = 0; axis < 3; ++axis) {
      coordinates_.push_back({vertices.find(names[axis]), axis, true});
    }
    mesh_.normals.resize(vertices.count);
    break;
  }
  std::ranges::sort(coordinates_, {}, &Coordinate::property);
  fields_.reserve(vertices.count * coordinates_.size());
}

void PlyFile::read_vertex(const PlyElement& vertices, int stamp, std::size_t index,
                          PlyCursor& cursor) {
  auto next = coordinates_.begin();
  for (int i = 0; i < std::ssize(vertices.properties); ++i) {
    const PlyProperty& property = vertices.properties[i];
    if (property.length) {
      skip(property, cursor);
      continue;
    }
    const double value = cursor.value(property.type);
    if (i == stamp) stamps_.values.push_back(value);
    if (next == coordinates_.end() || next->property != i) continue;
    if (!next->is_normal && !(std::abs(value) <= kLargestNumber)) {
      cursor.fail(fmt::format("{} is {}, but must be finite and at most {} in size", property.name,
                              value, kLargestNumber));
    }
    (next->is_normal ? mesh_.normals : mesh_.positions)[index][next->axis] = value;
    fields_.push_back({static_cast<std::uint32_t>(cursor.field().data() - bytes_.data()),
                       static_cast<std::uint32_t>(cursor.field().size())});
    ++next;
  }
}

void PlyFile::read_other(const PlyElement& element, int corners, PlyCursor& cursor) {
  const auto read_corner = [&](const PlyScalar& type) {
    const double index = cursor.value(type);
    const auto last = static_cast<double>(mesh_.positions.size() - 1);
    if (!(index >= 0 && index <= last) || index != std::floor(index)) {
      cursor.fail(fmt::format("it names vertex {}, but they run from 0 to {}", index, last));
    }
    return static_cast<int>(index);
  };
  for (int i = 0; i < std::ssize(element.properties); ++i) {
    const PlyProperty& property = element.properties[i];
    if (i != corners) {
      skip(property, cursor);
    } else if (const std::size_t count = cursor.length(*property.length); count > 0) {
      const int first = read_corner(property.type);
      int latest = first;
      for (std::size_t corner = 1; corner < count; ++corner) {
        latest = mesh_.sides.emplace_back(latest, read_corner(property.type)).second;
      }
      mesh_.sides.emplace_back(latest, first);
    }
  }
}

std::string PlyFile::format(double tolerance, Warnings& warnings) const {
  const std::vector<PlyProperty>& properties = header_.find("vertex")->properties;
  std::string out;
  out.reserve(bytes_.size());
  std::size_t copied = 0;
  double rounding = 0;
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    const std::size_t vertex = i / coordinates_.size();
    const Coordinate& coordinate = coordinates_[i % coordinates_.size()];
    const PlyProperty& property = properties[coordinate.property];
    const Vector3& vector = (coordinate.is_normal ? mesh_.normals : mesh_.positions)[vertex];
    const double value = vector[coordinate.axis];
    if (coordinate.is_normal && !vector.allFinite()) continue;
    if (!coordinate.is_normal) {
      if (!(value >= property.type.lowest() - 0.5 && value <= property.type.highest() + 0.5)) {
        throw InputError(fmt::format(
            "{}: vertex {} moves to {} = {}, which its type, {}, cannot hold; convert it to double",
            file_, vertex + 1, property.name, value, property.type.name));
      }
      rounding = std::max(rounding, std::abs(property.type.rounded(value) - value));
    }
    out.append(bytes_, copied, fields_[i].start - copied);
    property.type.encode(value, header_.encoding, out);
    copied = fields_[i].start + fields_[i].size;
  }
  if (rounding > tolerance) {
    warnings.push_back(fmt::format(
        "the type of x, y and z in {} rounds the new positions by up to {:.3g}; double would not",
        file_, rounding));
  }
  out.append(bytes_, copied);
  return out;
}

}  // namespace covey
