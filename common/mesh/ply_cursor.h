#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "common/mesh/ply_header.h"

namespace covey {

/// Walks the values of a PLY file's body, in any encoding. In text, a record is a line. Every fault
/// throws InputError with the file, the line or the byte, the record and the cause.
class PlyCursor {
 public:
  /// Starts at the first record. `bytes` is the whole file, header included.
  PlyCursor(std::string_view bytes, const PlyHeader& header, std::string_view file)
      : bytes_(bytes),
        file_(file),
        encoding_(header.encoding),
        start_(header.bytes),
        end_(header.bytes),
        line_(header.lines + 1) {}

  void begin_record(const PlyElement& element, std::uint64_t index);

  /// Reads the next value, which may be infinite or NaN.
  double value(const PlyScalar& type);

  /// Reads the next value as the length of a list.
  std::size_t length(const PlyScalar& type);

  void end_record();

  /// Throws InputError if anything but white space is left in the file.
  void finish();

  /// Returns the bytes of the value last read.
  std::string_view field() const { return bytes_.substr(start_, end_ - start_); }

  [[noreturn]] void fail(std::string_view cause) const;

 private:
  bool is_text() const { return encoding_ == PlyEncoding::kAscii; }
  bool is_at_line_end() const { return end_ == bytes_.size() || bytes_[end_] == '\n'; }
  void skip_blanks();
  void skip_blank_lines();
  double text_value();

  std::string_view bytes_;
  std::string_view file_;
  PlyEncoding encoding_;
  std::size_t start_;
  std::size_t end_;
  std::size_t line_;
  const PlyElement* element_ = nullptr;
  std::uint64_t index_ = 0;
};

}  // namespace covey
