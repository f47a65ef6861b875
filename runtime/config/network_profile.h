#pragma once

// Network profiles, the value of --network. docs/network.md has the format.

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "common/net/conditions.h"

namespace covey {

/// Describes the network to emulate: default conditions (delay, loss and bandwidth) for all links,
/// and rules that change them for particular links.
class NetworkProfile {
 public:
  /// One [[link]] or [[outage]] table: it applies `change` to each link for which `covers` is true,
  /// given the names of the link's sender and receiver.
  struct Rule {
    std::function<bool(const std::string& from, const std::string& to)> covers;
    std::function<void(net::Conditions&)> change;
    /// The member names that the table mentions.
    std::vector<std::string> names;
  };

  /// Returns the names of the built-in profiles. The first is "none", which emulates nothing.
  static std::vector<std::string_view> built_in_names();

  /// Returns whether `text` is a built-in name or looks like TOML. Anything else that a user types
  /// is taken for a path.
  static bool is_name_or_toml(std::string_view text);

  /// Parses a built-in name, or a profile in TOML. Throws InputError, naming `file` and the line.
  static NetworkProfile parse(std::string_view text, std::string_view file = "the profile");

  /// Returns the built-in profile of that name, or else reads that file. Throws InputError.
  static NetworkProfile load(const std::string& name_or_path);

  /// Returns the name or TOML from which parse() rebuilds this profile. It is self-contained, so a
  /// team needs no copy of the profile's file.
  const std::string& text() const { return text_; }

  /// Returns the conditions of the links that no rule covers.
  const net::Conditions& defaults() const { return defaults_; }

  bool has_rules() const { return !rules_.empty(); }

  /// Returns the conditions from member `from` to member `to`: `defaults`, changed by each rule
  /// that covers the link. Later rules win.
  net::Conditions link(net::Conditions defaults, const std::string& from,
                       const std::string& to) const;

  /// Returns conditions whose delay, jitter and bandwidth are no better than any link's.
  net::Conditions slowest(const net::Conditions& defaults) const;

  /// Throws InputError if a rule names someone who is not in `members`, or covers none of their
  /// links.
  void check_names(const std::vector<std::string>& members) const;

 private:
  std::string text_ = "none";
  net::Conditions defaults_;
  std::vector<Rule> rules_;
};

}  // namespace covey
