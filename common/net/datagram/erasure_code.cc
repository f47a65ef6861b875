#include "common/net/datagram/erasure_code.h"

#include <isa-l/erasure_code.h>

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "common/net/datagram/frame.h"
#include "common/net/envelope.h"

namespace covey::net {
namespace {

using FieldElement = unsigned char;

static_assert(kMaxPacketBytes <= kMaxShardBytes * kShardIndices / 2,
              "half must be left for parity");

/// ISA-L takes pointers to mutable bytes even where it only reads.
FieldElement* elements_of(const char* bytes) {
  return reinterpret_cast<FieldElement*>(const_cast<char*>(bytes));
}

/// Appends the weights with which the data shards sum to the shard with this index.
void append_generator_row(std::uint32_t index, std::uint32_t data_shards,
                          std::vector<FieldElement>& matrix) {
  for (std::uint32_t column = 0; column < data_shards; ++column) {
    matrix.push_back(index < data_shards ? static_cast<FieldElement>(index == column)
                                         : gf_inv(static_cast<FieldElement>(index ^ column)));
  }
}

/// Returns the weighted sum of the shards, which each have `bytes` bytes.
std::string weighted_sum(std::span<FieldElement> weights, std::vector<FieldElement*>& shards,
                         std::size_t bytes) {
  constexpr std::size_t kTableBytesPerWeight = 32;
  const int count = static_cast<int>(shards.size());
  std::vector<FieldElement> tables(kTableBytesPerWeight * shards.size());
  ec_init_tables(count, 1, weights.data(), tables.data());
  std::string sum(bytes, '\0');
  FieldElement* output = elements_of(sum.data());
  ec_encode_data(static_cast<int>(bytes), count, 1, tables.data(), shards.data(), &output);
  return sum;
}

}  // namespace

BlockShape::BlockShape(std::size_t bytes)
    : block_bytes(bytes),
      data_shards(static_cast<std::uint32_t>((bytes + kMaxShardBytes - 1) / kMaxShardBytes)),
      shard_bytes((bytes + data_shards - 1) / data_shards) {}

BlockEncoder::BlockEncoder(std::string block) : shape_(block.size()), padded_(std::move(block)) {
  padded_.resize(shape_.data_shards * shape_.shard_bytes);
}

std::string BlockEncoder::shard(std::uint32_t index) const {
  const auto [block_bytes, data_shards, shard_bytes] = shape_;
  if (data_shards == 1) return padded_;
  if (index < data_shards) return padded_.substr(index * shard_bytes, shard_bytes);
  std::vector<FieldElement> weights;
  append_generator_row(index, data_shards, weights);
  std::vector<FieldElement*> data(data_shards);
  for (std::size_t i = 0; i < data_shards; ++i) data[i] = elements_of(&padded_[i * shard_bytes]);
  return weighted_sum(weights, data, shard_bytes);
}

std::string decode_block(const BlockShape& shape,
                         const std::map<std::uint32_t, std::string>& shards) {
  const std::uint32_t count = shape.data_shards;
  if (count == 1) return shards.begin()->second;

  std::vector<FieldElement*> received;
  std::vector<FieldElement> inverse;
  if (shards.rbegin()->first >= count) {
    std::vector<FieldElement> generator;
    for (const auto& [index, bytes] : shards) {
      append_generator_row(index, count, generator);
      received.push_back(elements_of(bytes.data()));
    }
    // Any k rows of a Cauchy matrix below an identity are independent, so this cannot fail.
    inverse.resize(generator.size());
    gf_invert_matrix(generator.data(), inverse.data(), static_cast<int>(count));
  }

  std::string block;
  block.reserve(count * shape.shard_bytes);
  for (std::uint32_t index = 0; index < count; ++index) {
    if (const auto found = shards.find(index); found != shards.end()) {
      block += found->second;
    } else {
      block += weighted_sum(std::span(inverse).subspan(index * count, count), received,
                            shape.shard_bytes);
    }
  }
  block.resize(shape.block_bytes);
  return block;
}

}  // namespace covey::net
