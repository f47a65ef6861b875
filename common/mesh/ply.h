#pragma once

// A PLY file, read so as to be written again with its vertices moved. The output is the input's own
// bytes with new positions and normals spliced in, so nothing else can change.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/io/read_options.h"
#include "common/mesh/mesh.h"
#include "common/mesh/ply_header.h"
#include "common/mesh/stamps.h"

namespace covey {

class PlyCursor;

/// A parsed PLY file, whose mesh can be changed and written back with all else unchanged.
class PlyFile {
 public:
  /// Parses `bytes`. Throws InputError with `file`, the line or the byte, and the cause. stamps()
  /// is read from the first of `stamp_names` that is a property of the vertices.
  PlyFile(std::string bytes, std::string file, std::span<const std::string_view> stamp_names = {});

  Mesh& mesh() { return mesh_; }
  const Mesh& mesh() const { return mesh_; }
  const Stamps& stamps() const { return stamps_; }

  /// Returns the file's bytes, with the mesh's present positions and normals. Throws InputError if
  /// a position does not fit its type, and warns if rounding to the type moves one by more than
  /// `tolerance`.
  std::string format(double tolerance, Warnings& warnings) const;

 private:
  /// A property of the vertices that is written anew.
  struct Coordinate {
    int property = 0;
    int axis = 0;
    bool is_normal = false;
  };

  /// Where a value lies in the file.
  struct Field {
    std::uint32_t start = 0;
    std::uint32_t size = 0;
  };

  void find_coordinates(const PlyElement& vertices);
  void read_vertex(const PlyElement& vertices, int stamp, std::size_t index, PlyCursor& cursor);
  /// Reads a record that is not a vertex. For a face, `corners` is the index of the property that
  /// lists its vertices; otherwise it is -1.
  void read_other(const PlyElement& element, int corners, PlyCursor& cursor);

  std::string bytes_;
  std::string file_;
  PlyHeader header_;
  /// The position and normal properties, in the file's order.
  std::vector<Coordinate> coordinates_;
  /// Where each of `coordinates_` lies in the file, vertex after vertex.
  std::vector<Field> fields_;
  Mesh mesh_;
  Stamps stamps_;
};

}  // namespace covey
