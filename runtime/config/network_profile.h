#pragma once

// The value of --network. docs/network.md has the format.

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "common/net/conditions.h"

namespace covey {

class NetworkProfile {
 public:
  /// Changes the conditions of the links that it covers, which are named by their ends.
  struct Rule {
    std::function<bool(const std::string& from, const std::string& to)> covers;
    std::function<void(net::Conditions&)> change;
    /// The members that it speaks of.
    std::vector<std::string> names;
  };

  /// The first is "none", which does nothing.
  static std::vector<std::string_view> built_in_names();

  /// Whether parse() would try this. Anything else that a user types is a path.
  static bool is_name_or_toml(std::string_view text);

  /// From a built-in name, or TOML. Throws InputError, with the line in `file`.
  static NetworkProfile parse(std::string_view text, std::string_view file = "the profile");

  /// From a built-in name, or a path. Throws InputError.
  static NetworkProfile load(const std::string& name_or_path);

  /// What parse() reads back. It stands alone, so a team needs no copy of the file.
  const std::string& text() const { return text_; }

  /// Of the links that no rule covers.
  const net::Conditions& defaults() const { return defaults_; }

  bool has_rules() const { return !rules_.empty(); }

  /// Later rules win.
  net::Conditions link(net::Conditions defaults, const std::string& from,
                       const std::string& to) const;

  /// A delay, a jitter and a bandwidth that are no better than any link's.
  net::Conditions slowest(const net::Conditions& defaults) const;

  /// Throws InputError if it names anyone else.
  void check_names(const std::vector<std::string>& members) const;

 private:
  std::string text_ = "none";
  net::Conditions defaults_;
  std::vector<Rule> rules_;
};

}  // namespace covey
