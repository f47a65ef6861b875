#pragma once

#include <string>

namespace covey {

/// Quoted, if need be, to be pasted into a shell.
std::string shell_word(const std::string& text);

}  // namespace covey
