// A line of a configuration file or of a profile.
#pragma once

#include <string>
#include <string_view>

namespace accrete {

struct Setting {
  std::string name;
  std::string value;
  // Where it stands, for errors.
  std::string place;

  // From NAME=VALUE. The value may be a secret, so the error does not repeat it. Throws BadInput.
  static Setting From(std::string_view text, std::string place);
  // Whether the line is neither empty nor starts with #.
  static bool IsIn(std::string_view line);

  // The value without any quotes around it. Throws BadInput if it seems to end in a comment.
  [[nodiscard]] std::string Unquoted() const;
};

}  // namespace accrete
