#include "common/io/gzip.h"

#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <memory>
#include <new>

namespace covey {

Unpacked gunzip(std::string_view packed, std::size_t maximum) {
  constexpr int kGzipWindow = MAX_WBITS + 16;
  constexpr std::size_t kChunk = 1 << 16;
  z_stream stream{.next_in = reinterpret_cast<const Bytef*>(packed.data()),
                  .avail_in = static_cast<uInt>(packed.size())};
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> cleanup(&stream, inflateEnd);

  Unpacked result;
  std::array<Bytef, kChunk> chunk{};
  while (result.bytes.size() <= maximum) {
    stream.next_out = chunk.data();
    stream.avail_out = kChunk;
    const int status = inflate(&stream, Z_NO_FLUSH);
    result.bytes.append(chunk.begin(), chunk.end() - stream.avail_out);
    if (status == Z_OK) continue;
    result.is_whole =
        status == Z_STREAM_END && stream.avail_in == 0 && result.bytes.size() <= maximum;
    if (status != Z_STREAM_END || stream.avail_in == 0) break;
    inflateReset(&stream);
  }
  return result;
}

}  // namespace covey
