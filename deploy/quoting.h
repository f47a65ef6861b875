#pragma once

// Any text as one word of another language, where it stays text.

#include <string>

namespace covey {

/// Quoted, if need be, to be pasted into a shell.
std::string shell_word(const std::string& text);

}  // namespace covey
