#pragma once

#include <toml++/toml.h>

#include <string>
#include <string_view>
#include <vector>

#include "common/base/errors.h"

namespace covey {

/// Reads checked values from one TOML file. Every error is an InputError with the file and line.
class TomlReader {
 public:
  explicit TomlReader(std::string_view file) : file_(file) {}

  toml::table parse(std::string_view text) const;

  [[noreturn]] void fail(const toml::node& node, std::string_view cause) const;

  /// Returns step(). If that throws InputError, rethrows it with this file and the line of `node`.
  template <class Step>
  auto at(const toml::node& node, Step step) const {
    try {
      return step();
    } catch (const InputError& error) {
      fail(node, error.what());
    }
  }

  const toml::node& require(const toml::table& parent, std::string_view key) const;
  void allow_only(const toml::table& parent, const std::vector<std::string_view>& known) const;

  const toml::table& table(const toml::node& node) const;
  /// Returns `node` as an array. Throws InputError if it is not an array, or is empty.
  const toml::array& list(const toml::node& node) const;
  const std::string& string(const toml::node& node) const;
  /// Returns a string, number or boolean as the text that would be typed after a flag.
  std::string text(const toml::node& node) const;

 private:
  std::string file_;
};

}  // namespace covey
