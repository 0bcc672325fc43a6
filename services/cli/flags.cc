#include "services/cli/flags.h"

#include <CLI/CLI.hpp>

namespace accrete {

Flags& Flags::Name(const std::string& name, const std::string& summary) {
  command_ = program_.add_subcommand(name, summary)->group(heading_);
  return *this;
}

Flags& Flags::Example(const std::string& words) {
  const std::string before = command_->get_footer();
  command_->footer((before.starts_with("Example") ? before : "Example:") + "\n  accrete " +
                   command_->get_name() + " " + words);
  return *this;
}

template <typename T>
Flags& Flags::Value(const std::string& name, T& value, const std::string& type,
                    const std::string& help) {
  last_ = command_->add_option(name, value, help)->type_name(type)->capture_default_str();
  return *this;
}

template Flags& Flags::Value(const std::string&, std::string&, const std::string&,
                             const std::string&);
template Flags& Flags::Value(const std::string&, int&, const std::string&, const std::string&);
template Flags& Flags::Value(const std::string&, uint64_t&, const std::string&, const std::string&);

Flags& Flags::Narrowing(const std::string& name, std::string& value, const std::string& type,
                        const std::string& help) {
  Value(name, value, type, help);
  last_->check(
      [](const std::string& text) { return text.empty() ? "it is empty; give a value" : ""; });
  return *this;
}

Flags& Flags::Values(const std::string& name, std::vector<std::string>& values,
                     const std::string& type, const std::string& help) {
  last_ = command_->add_option(name, values, help)->type_name(type)->allow_extra_args(false);
  return *this;
}

Flags& Flags::Switch(const std::string& name, bool& value, const std::string& help) {
  last_ = command_->add_flag(name, value, help);
  return *this;
}

Flags& Flags::Required() {
  last_->required();
  return *this;
}

Flags& Flags::Within(int64_t least, int64_t most) {
  last_->check(CLI::Range(least, most).description(""));
  return *this;
}

Flags& Flags::CommaSeparated() {
  last_->delimiter(',');
  return *this;
}

Flags& Flags::Words(const std::string& name, std::vector<std::string>& values,
                    const std::string& help) {
  last_ = command_->add_option(name, values, help);
  return *this;
}

Flags& Flags::Calling(const std::string& name, const std::function<void(const std::string&)>& take,
                      const std::string& type, const std::string& help) {
  last_ = command_->add_option_function<std::string>(name, take, help)->type_name(type);
  return *this;
}

Flags& Flags::Under(const std::string& heading) {
  last_->group(heading);
  return *this;
}

}  // namespace accrete
