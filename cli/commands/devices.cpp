#include "cli/commands/commands.hpp"
#include "cli/input/text.hpp"
#include "cli/output/streams.hpp"
#include "cli/output/value.hpp"

namespace censtau::cli {

int run_devices(const Arguments& arguments) {
  List records;
  std::vector<TextRow> rows{{"backend", "device", "usable", "description"}};
  for (const censtau_device& device : devices()) {
    const char* backend = censtau_name(CENSTAU_ENUM_BACKEND, device.backend);
    const bool usable = device.usable != 0;
    records.emplace_back(Record{{"backend", backend},
                                {"device", static_cast<std::uint64_t>(device.index)},
                                {"usable", usable},
                                {"description", device.description}});
    rows.push_back(
        {backend, std::to_string(device.index), usable ? "yes" : "no", device.description});
  }
  write_output(arguments.format == Format::kTable ? align(rows, "l")
               : arguments.format == Format::kCsv ? to_csv(records)
                                                  : to_json({{"devices", records}}));
  return 0;
}

}  // namespace censtau::cli
